import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { apiFor } from '../../api/site-api.ts'
import { importModule } from '../../shared/files/import-module.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { withAccounts } from '../accounts/with-accounts.ts'
import { type SiteFlags, siteRoot } from '../site.ts'

const SHAPE = 'export default async function seed({ db, accounts }: SiteApi) {…}'

export async function seed(flags: SiteFlags & { force?: boolean }): Promise<void> {
  const root = siteRoot(flags)
  const file = ['db/seed.ts', 'db/seed.js'].find((name) => existsSync(join(root, name)))
  if (!file) throw new SetupError(`The site has no db/seed.ts. Create it, with "${SHAPE}".`)

  await withAccounts(flags, async (accounts, scope) => {
    // Before the file is loaded, as its top level may write too.
    const count = await accounts.count()
    if (count > 0 && !flags.force) {
      throw new SetupError(
        `Nothing was seeded, because this database has accounts (${count}). Add --force to seed it anyway.`,
      )
    }
    const { default: run } = await importModule(join(root, file))
    if (typeof run !== 'function') throw new SetupError(`${file} needs "${SHAPE}".`)
    // A seed that fails half-way leaves nothing behind, and can simply be run again.
    await scope.db.transaction(async () => {
      const { db, ...api } = apiFor(scope)
      const pending = new Set<Promise<unknown>>()
      await run({ db, ...watched(api, pending) })
      // What it has not awaited belongs in the transaction too, and may start more.
      while (pending.size > 0) await Promise.all(pending).then(() => setImmediate())
    })
  })
  console.log(`Ran ${file}.`)
}

/** The same API, which puts each call in `pending` for as long as it runs. */
function watched<Api extends object>(api: Api, pending: Set<Promise<unknown>>): Api {
  return new Proxy(api, {
    get(target, key) {
      const member: unknown = Reflect.get(target, key)
      if (typeof member !== 'function')
        return member instanceof Object ? watched(member, pending) : member
      return (...args: unknown[]): unknown => {
        const result: unknown = member.apply(target, args)
        if (!(result instanceof Promise)) return result
        pending.add(result)
        return result.finally(() => pending.delete(result))
      }
    },
  })
}
