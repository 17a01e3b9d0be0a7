import { phrase } from '../shared/languages/phrase.ts'
import { record } from '../accounts/audit/record.ts'
import type { Scope } from '../portal/services.ts'
import { transact } from '../accounts/users/transact.ts'
import type { Candidate } from './check-row.ts'
import { pacer } from './pace.ts'
import { planImport } from './plan.ts'
import { batchesOf, storeBatch } from './store.ts'
import { type DateOrder, type Format, ImportError } from './table.ts'

/** Each is a flag of `portico user import`. */
export interface ImportOptions {
  from?: string
  hash?: string
  format?: Format
  encoding?: string
  /** For dates such as 01/02/2003, where their column does not settle it. */
  dateOrder?: DateOrder
  /** From column to profile field, to a role such as `username` or `locked`, or to `ignore`. */
  map?: Record<string, string>
  /** An htgroup file. */
  groups?: Uint8Array
  onlyGroup?: string
  skipInvalid?: boolean
  invite?: boolean
  dryRun?: boolean
  onProgress?(step: string, done: number, total: number): unknown
}

export interface ImportReport {
  /** False after a dry run, and when bad rows stopped it. */
  isApplied: boolean
  /** The program that wrote the file, if it is known. */
  from: string | undefined
  added: number
  /** Already there, and left as they are. */
  present: number
  /** Of those added. */
  notActive: number
  withoutPassword: number
  clearText: number
  groups: string[]
  fields: string[]
  leftOut: string[]
  notes: string[]
  problems: { line: number; username: string; cause: string }[]
}

/** All or nothing. A file that cannot be read at all throws an `ImportError`. */
export async function importUsers(
  scope: Scope,
  bytes: Uint8Array,
  given: ImportOptions,
): Promise<ImportReport> {
  const { onProgress } = given
  const pause = pacer()
  const { accounts, report } = await planImport(scope, bytes, given)
  if (given.dryRun || (report.problems.length > 0 && !given.skipInvalid))
    return { ...report, isApplied: false }

  await hashClearText(scope, accounts, onProgress)
  const outcome = await transact(scope, async () => {
    for (const group of report.groups) {
      if (await scope.groups.add(group)) await record(scope, 'group.create', undefined, { group })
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
  { hasher }: Scope,
  accounts: Candidate[],
  onProgress: ImportOptions['onProgress'],
): Promise<void> {
  const clear = accounts.filter(({ password }) => password.clear)
  const queue = clear.values()
  let done = 0
  const work = async (): Promise<void> => {
    for (const account of queue) {
      account.password = { stored: await hasher.hash(account.password.clear ?? '') }
      await onProgress?.('Hashed', ++done, clear.length)
    }
  }
  await Promise.all(Array.from({ length: hasher.threads }, work))
}
