import { existsSync } from 'node:fs'
import { join } from 'node:path'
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
    await scope.db.transaction(async () => await run(apiFor(scope)))
  })
  console.log(`Ran ${file}.`)
}
