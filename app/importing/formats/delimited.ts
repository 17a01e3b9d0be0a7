import { parse } from 'csv-parse/sync'
import { phrase } from '../../shared/languages/phrase.ts'
import { isHeader } from '../columns.ts'
import { type Format, ImportError, type Table } from '../table.ts'
import { checkSize } from './size.ts'

const DELIMITERS = ['\t', ';', ',', '|']
const MAX_TITLE_LINES = 20
const STRAY_QUOTE = phrase('A quotation mark is not closed, and takes in the rows below.')
const MYSQL_ESCAPES: Record<string, string> = { t: '\t', n: '\n', '\\': '\\', 0: '\0' }

export interface Header {
  /** Counted from 0. Whatever stands above is a title. */
  index: number
  delimiter: string
}

/** The line near the top that has the most columns and names the user or the email. */
export function findHeader(lines: string[], mapped: readonly string[]): Header | undefined {
  const candidates = lines.slice(0, MAX_TITLE_LINES).flatMap((line, index) =>
    DELIMITERS.map((delimiter) => ({
      index,
      delimiter,
      cells: line.split(delimiter).filter((cell) => cell.trim()),
    })),
  )
  const headers = candidates.filter(({ cells }) => isHeader(cells, mapped))
  return headers.find(({ cells }) => cells.length > 1) ?? headers[0]
}

export function readDelimited(lines: string[], header: Header, named: Format | undefined): Table {
  const body = lines.slice(header.index)
  checkSize(
    body.filter(Boolean).length,
    body[0]?.split(header.delimiter).length ?? 0,
    body.join().length,
  )
  const format = named ?? (header.delimiter === '\t' && isFromMysql(body) ? 'mysql-tsv' : 'csv')
  const records = format === 'csv' ? readCsv(body, header) : readMysqlTsv(body)
  const [first, ...rest] = records.filter(({ cells }) => cells.some((cell) => cell?.trim()))
  const columns = first?.cells.map((cell) => cell?.trim() ?? '') ?? []
  const width = columns.findLastIndex(Boolean) + 1
  const rows = rest.map(({ line, cells, problem: found }) => {
    const isRagged =
      cells.length < width || cells.slice(columns.length).some((cell) => cell?.trim())
    const problem = isRagged
      ? phrase('It has {count} cells, and the header has {width}.', { count: cells.length, width })
      : undefined
    return { line: line + header.index, cells, problem: found ?? problem }
  })
  return { format, columns, rows }
}

function readCsv(lines: string[], { delimiter, index }: Header): Table['rows'] {
  const text = lines.join('\n')
  try {
    return parseCsv(text, delimiter, { isStrict: true })
  } catch {
    // Many programs write a quotation mark inside a cell without doubling it.
  }
  try {
    return parseCsv(text, delimiter, { isStrict: false })
  } catch (error) {
    const problem = error instanceof Error ? error.message.replace(/:.*/s, '') : ''
    throw new ImportError(
      phrase(
        'The file is not valid CSV below its header, on line {line}: {problem}. Look for a stray quotation mark.',
        { line: index + 1, problem },
      ),
    )
  }
}

function parseCsv(
  text: string,
  delimiter: string,
  { isStrict }: { isStrict: boolean },
): Table['rows'] {
  const rows: Table['rows'] = []
  parse(text, {
    delimiter,
    relax_column_count: true,
    relax_quotes: !isStrict,
    // The parser makes an Error for each short row, which a run of empty lines would make slow.
    skip_empty_lines: true,
    on_record(cells, { lines: lastLine }) {
      const hasSwallowed =
        !isStrict && cells.some((cell) => cell.startsWith('"') && cell.includes('\n'))
      const line = lastLine - cells.join('').split('\n').length + 1
      rows.push({ line, cells, problem: hasSwallowed ? STRAY_QUOTE : undefined })
      return null
    },
  })
  return rows
}

function readMysqlTsv(lines: string[]): Table['rows'] {
  const read = (cell: string): string | null =>
    cell === 'NULL'
      ? null
      : cell.replace(/\\([tn\\0])/g, (_, letter: string) => MYSQL_ESCAPES[letter] ?? '')
  return lines.map((line, index) => ({ line: index + 1, cells: line.split('\t').map(read) }))
}

/** The mysql client never quotes and escapes every backslash. A spreadsheet does the opposite. */
function isFromMysql(lines: string[]): boolean {
  const cells = lines.flatMap((line) => line.split('\t'))
  if (cells.some((cell) => cell.replace(/\\[tn\\0]/g, '').includes('\\'))) return false
  const isQuoted = (cell: string): boolean =>
    cell.startsWith('"') && /^[^"]*"?$/.test(cell.slice(1).replaceAll('""', ''))
  const hasBareQuote = cells.some((cell) => /^[^"]+"[^"]+"/.test(cell))
  return hasBareQuote || !cells.some(isQuoted)
}
