import { record } from '../accounts/audit/record.ts'
import { transact } from '../accounts/users/transact.ts'
import { phrase } from '../shared/languages/phrase.ts'
import type { Candidate } from './check-row.ts'
import type { ImportOptions, ImportReport } from './options.ts'
import { pacer } from './pace.ts'
import { planImport } from './plan.ts'
import type { ImportScope } from './scope.ts'
import { batchesOf, storeBatch } from './store.ts'
import { ImportError } from './table.ts'
import { applyUpdate } from './update.ts'

/** All or nothing. A file that cannot be read at all throws an `ImportError`. */
export async function importUsers(
  scope: ImportScope,
  file: Uint8Array | string,
  given: ImportOptions,
): Promise<ImportReport> {
  const { onProgress } = given
  const pause = pacer()
  const { accounts, updates, report } = await planImport(scope, file, given)
  if (given.dryRun || (report.problems.length > 0 && !given.skipInvalid))
    return { ...report, isApplied: false }

  await hashClearText(scope, [...accounts, ...updates.map(({ row }) => row)], onProgress)
  const outcome = await transact(scope, async () => {
    for (const group of report.groups) {
      if (await scope.groups.add(group)) await record(scope, 'group.create', undefined, { group })
      await pause()
    }
    // First, as one may give up a name that a new account takes.
    for (const [at, update] of updates.entries()) {
      await applyUpdate(scope, update)
      await onProgress?.('Updated', at + 1, updates.length)
      await pause()
    }
    let done = 0
    for (const batch of batchesOf(accounts)) {
      await storeBatch(scope, batch, given.invite ?? false)
      done += batch.length
      await onProgress?.('Stored', done, accounts.length)
      await pause()
    }
    return {}
  })
  if (!outcome.ok)
    throw new ImportError(
      phrase('Nothing was imported. {cause}', {
        cause: Object.values(outcome.errors).flat().join(' '),
      }),
    )
  return { ...report, isApplied: true }
}

async function hashClearText(
  { hasher }: Pick<ImportScope, 'hasher'>,
  accounts: Candidate[],
  onProgress: ImportOptions['onProgress'],
): Promise<void> {
  const clear = accounts.filter(({ password }) => password.clear)
  const queue = clear.values()
  let done = 0
  const work = async (): Promise<void> => {
    for (const account of queue) {
      account.password = { stored: await hasher.hash(account.password.clear ?? '') }
      account.isFromClearText = true
      await onProgress?.('Hashed', ++done, clear.length)
    }
  }
  await Promise.all(Array.from({ length: hasher.threads }, work))
}
