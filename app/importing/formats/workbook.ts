import { unzipSync, zipSync } from 'fflate'
import readSheets from 'read-excel-file/universal'
import { phrase } from '../../shared/languages/phrase.ts'
import { isHeader } from '../columns.ts'
import { ImportError, type Table } from '../table.ts'
import { checkSize } from './size.ts'
import { damaged, MB, tooLarge } from './source.ts'

const MOST_XML = 100 * MB
const MAX_TITLE_ROWS = 20

/** By name, the sheets that have a header for users. */
export async function readWorkbook(
  bytes: Buffer,
  mapped: readonly string[],
): Promise<Map<string, Table>> {
  const checked = zipSync(unpack(bytes), { level: 0 })
  // A number stays as it was written, since a long one may be a member's.
  const sheets = await readSheets(new Blob([checked]), {
    parseNumber: (text) => text,
    trim: false,
  }).catch(() => {
    throw damaged()
  })
  const tables = new Map<string, Table>()
  for (const { sheet, data } of sheets) {
    // The library gives none for a sheet that it cannot find.
    if (!data) throw damaged()
    const rows = data.map((cells, at) => ({ line: at + 1, cells: cells.map(textOf) }))
    const headers = rows.slice(0, MAX_TITLE_ROWS).filter(({ cells }) =>
      isHeader(
        cells.map((cell) => cell ?? ''),
        mapped,
      ),
    )
    const header = headers.find(({ cells }) => cells.filter(Boolean).length > 1) ?? headers[0]
    if (!header) continue
    tables.set(sheet, {
      format: 'csv',
      columns: header.cells.map((cell) => cell?.trim() ?? ''),
      rows: rows.slice(header.line).filter(({ cells }) => cells.some((cell) => cell?.trim())),
    })
  }
  return tables
}

/** No part is unpacked beyond the size that it claims, and no sheet may claim far more cells than it has. */
function unpack(bytes: Buffer): Record<string, Uint8Array> {
  let total = 0
  let parts: Record<string, Uint8Array>
  try {
    parts = unzipSync(bytes, {
      filter({ name, originalSize }) {
        if (!/^xl\/(workbook|styles|sharedStrings|worksheets\/[^/]+)\.xml$|^xl\/_rels\//.test(name))
          return false
        total += originalSize
        if (total > MOST_XML) throw tooLarge(MOST_XML)
        return true
      },
    })
  } catch (error) {
    throw error instanceof ImportError ? error : damaged()
  }
  if (!parts['xl/workbook.xml'])
    throw new ImportError(
      phrase('This is a workbook or an archive. Save it as CSV, or unpack it, first.'),
    )
  for (const part of Object.values(parts)) {
    let [rows, columns] = [0, 0]
    for (const [, letters = '', row] of Buffer.from(part)
      .toString('latin1')
      .matchAll(/\sr=["']([A-Z]*)(\d+)["']/g)) {
      rows = Math.max(rows, Number(row))
      columns = Math.max(
        columns,
        [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0),
      )
    }
    checkSize(rows, columns, part.length)
  }
  return parts
}

function textOf(cell: unknown): string | null {
  if (cell instanceof Date) return cell.toJSON()?.replace('T00:00:00.000Z', '') ?? null
  return cell === null ? null : String(cell)
}
