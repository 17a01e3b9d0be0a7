import { Readable } from 'node:stream'
import { guard } from '../importing/formulas.ts'
import { type Found, inBatches } from '../models/select.ts'
import { forbidden } from '../models/write.ts'
import { send } from '../web/response/send.ts'
import { exported } from './cells.ts'
import { askedRows, mayExport } from './list.ts'
import type { PagesOptions } from './options.ts'
import type { View } from './view.ts'

const BATCH_ROWS = 1000
/** A row with a long text may hold 200 kB. */
const BATCH_OF_LONG_ROWS = 200

/** Sends the list as CSV, with every field that the reader may see. A batch is read when the last has been taken. */
export async function sendCsv(view: View, options: PagesOptions): Promise<void> {
  const { context, access } = view
  const { language, t } = context
  if (!mayExport(view, options)) throw forbidden(access, 'export these rows')
  const { stringify } = await import('csv-stringify/sync')
  const fields = access.fields.filter(({ key }) => key !== 'id')
  // Every cell is quoted, so that a semicolon in one cannot start another where that is the delimiter.
  const toCsv = (lines: string[][]): Buffer =>
    Buffer.from(stringify(lines, { quoted: true, record_delimiter: 'windows' }))
  const lineOf = ({ row, titles }: Found): string[] =>
    [
      row.id,
      ...fields.map((field) => exported(field, row[field.key], titles[field.key], language)),
    ].map(toCell)

  const size = fields.some(({ kind }) => kind.isLong) ? BATCH_OF_LONG_ROWS : BATCH_ROWS
  const batches = inBatches(access, { ...askedRows(view, options), hasTitles: true }, size)
  // Read now, so that a failure gives an error page and not half a file.
  const { value: first = [] } = await batches.next()
  async function* pieces(): AsyncGenerator<Buffer> {
    // Without the byte-order mark, Excel reads it as Windows-1252.
    yield Buffer.from('\ufeff')
    yield toCsv([
      ['Id', ...fields.map(({ label }) => label)].map((label) => toCell(t(label))),
      ...first.map(lineOf),
    ])
    for await (const batch of batches) if (batch.length > 0) yield toCsv(batch.map(lineOf))
  }
  context.response.headers.set('cache-control', 'no-store')
  await send(context, Readable.from(pieces(), { objectMode: false }), {
    name: `${t(access.definition.plural).replaceAll('/', '-')}.csv`,
    type: 'text/csv; charset=utf-8',
  })
}

/** A negative number is no formula, and must stay a number. */
function toCell(value: unknown): string {
  const text = String(value)
  return /^-\d+(\.\d+)?$/.test(text) ? text : guard(text)
}
