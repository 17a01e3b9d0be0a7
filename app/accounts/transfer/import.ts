import { setImmediate as nextTurn } from 'node:timers/promises'
import { phrase } from '../../language/phrase.ts'
import { record } from '../record.ts'
import type { Scope } from '../scope.ts'
import { transact } from '../transact.ts'
import { BATCH_ROWS, planImport } from './plan.ts'
import type { Candidate } from './read-row.ts'
import { storeBatch } from './store.ts'
import { type Format, ImportError } from './table.ts'

/** Each is a flag of `portico user import`. */
export interface ImportOptions {
  from?: string
  hash?: string
  format?: Format
  encoding?: string
  /** From column to profile field, or to `username`, `email`, `password` or `groups`. */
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
  // Other requests get their turn at each step.
  const onProgress = (step: string, done: number, total: number): Promise<unknown> =>
    nextTurn(given.onProgress?.(step, done, total))
  const { accounts, report } = await planImport(scope, bytes, { ...given, onProgress })
  if (given.dryRun || (report.problems.length > 0 && !given.skipInvalid))
    return { ...report, isApplied: false }

  await hashClearText(scope, accounts, onProgress)
  const outcome = await transact(scope, async () => {
    for (const group of report.groups) {
      if (await scope.groups.add(group)) await record(scope, 'group.create', undefined, { group })
    }
    for (let start = 0; start < accounts.length; start += BATCH_ROWS) {
      await storeBatch(scope, accounts.slice(start, start + BATCH_ROWS), given.invite ?? false)
      await onProgress('Stored', Math.min(start + BATCH_ROWS, accounts.length), accounts.length)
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
