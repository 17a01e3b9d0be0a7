import { createWriteStream, existsSync, readFileSync, statSync } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import { readText } from '../../../db/files/read-text.ts'
import { record } from '../../accounts/audit/record.ts'
import { type ExportOptions, exportUsers } from '../../importing/export.ts'
import type { ImportOptions, ImportReport } from '../../importing/options.ts'
import { SetupError } from '../../shared/setup-error.ts'
import type { SiteFlags } from '../site.ts'
import { toCell } from '../table.ts'
import { orFail, withAccounts } from './with-accounts.ts'

type ImportFlags = SiteFlags &
  Omit<ImportOptions, 'map' | 'groups'> & { map?: string[]; groups?: string }

export async function importFile(file: string, flags: ImportFlags): Promise<void> {
  // A dump is read twice, which a pipe does not allow.
  const source = statSync(file).isFile() ? file : readFileSync(file)
  const groups = flags.groups ? readFileSync(flags.groups) : undefined
  const options = {
    ...flags,
    groups,
    hashSettings: flags.hashSettings && readText(flags.hashSettings),
    map: Object.fromEntries((flags.map ?? []).map(parsePair)),
    onProgress: progressPrinter(),
  }
  const { report } = await withAccounts(flags, async (accounts) =>
    orFail(await accounts.import(source, options)),
  )
  for (const line of describe(report)) console.log(toCell(line))
  if (report.problems.length > 0 && !flags.skipInvalid) {
    throw new SetupError(
      `Nothing was imported, because of ${report.problems.length} bad rows. Correct them, or add --skip-invalid.`,
    )
  }
}

export function harden(flags: SiteFlags): Promise<void> {
  const stopping = new AbortController()
  process.once('SIGINT', () => stopping.abort()).once('SIGTERM', () => stopping.abort())
  const print = progressPrinter()
  return withAccounts(flags, async (accounts) => {
    const { hardened, left } = await accounts.hardenHashes({
      signal: stopping.signal,
      onProgress: (done, total) => print?.('Hardened', done, total),
    })
    console.log(`Hashes that are now wrapped in bcrypt: ${hardened}.`)
    if (left > 0) throw new SetupError(`${left} are left. Run the command again to go on.`)
  })
}

export function exportFile(
  file: string | undefined,
  flags: SiteFlags & ExportOptions,
): Promise<void> {
  if (file && existsSync(file)) throw new SetupError(`${file} exists. Name another.`)
  return withAccounts(flags, async (_accounts, scope) => {
    const options = { hashes: flags.hashes, json: flags.json || file?.endsWith('.json') }
    await record(scope, 'users.export', undefined, { hashes: Boolean(flags.hashes) })
    if (file)
      await pipeline(
        exportUsers(scope, options),
        createWriteStream(file, { flags: 'wx', mode: 0o600 }),
      )
    else await pipeline(exportUsers(scope, options), process.stdout, { end: false })
  })
}

function parsePair(pair: string): [string, string] {
  const [, column, target] = /^(.+)=([^=]+)$/.exec(pair) ?? []
  if (column && target) return [column, target]
  throw new SetupError(`--map is "${pair}". Write it like --map surname=last_name.`)
}

function progressPrinter(): ImportOptions['onProgress'] {
  let printedAt = Date.now()
  return (step, done, total) => {
    if (Date.now() - printedAt < 1000) return
    printedAt = Date.now()
    console.error(`${step} ${done} of ${total}…`)
  }
}

function describe(report: ImportReport): string[] {
  const { isApplied, from, added, present, notActive, withoutPassword, clearText, problems } =
    report
  const listed = (label: string, names: string[]): string[] =>
    names.length > 0 ? [`${label}: ${names.join(', ')}.`] : []
  return [
    ...problems.map(
      ({ line, username, cause }) => `Line ${line}${username && ` (${username})`}: ${cause}`,
    ),
    `${isApplied ? 'Added' : 'Would add'} ${added} accounts${from ? ` from ${from}` : ''}: ${notActive} suspended or waiting, ${withoutPassword} without a password, ${clearText} from clear text.`,
    ...(report.updated > 0
      ? [`${isApplied ? 'Updated' : 'Would update'} ${report.updated} accounts.`]
      : []),
    `Already there: ${present}. Bad rows: ${problems.length}.`,
    ...listed('Groups', report.groups),
    ...listed('Profile fields', report.fields),
    ...listed('Columns left out (see --map)', report.leftOut),
    ...report.notes,
  ]
}
