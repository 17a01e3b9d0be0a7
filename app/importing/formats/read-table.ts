import iconv from 'iconv-lite'
import { type Phrase, phrase } from '../../shared/languages/phrase.ts'
import type { ImportOptions } from '../options.ts'
import { SYSTEMS } from '../systems/all.ts'
import { type Database, type Format, ImportError, type Table } from '../table.ts'
import { checkEncoding, decode, markedEncoding } from './decode.ts'
import { findHeader, readDelimited } from './delimited.ts'
import { looksLikeHtpasswd, readHtpasswd } from './htpasswd.ts'
import { readJson, tryParse } from './json.ts'
import { tablesInJson } from './json-tables.ts'
import { looksLikeLdif, readLdif } from './ldif.ts'
import { Source } from './source.ts'
import { looksLikeDump, SqlDump } from './sql-dump.ts'

/** A file, as one table or several. `note` is set once its encoding has had to be guessed. */
export type Content = Database & { note?: Phrase }

/** Goes by the content, since the name of a file says little. */
export async function openFile(
  file: Uint8Array | string,
  { format, encoding, map = {} }: Pick<ImportOptions, 'format' | 'encoding' | 'map'>,
): Promise<Content> {
  checkEncoding(encoding)
  const source = await Source.open(file)
  const { head } = source
  const start = iconv
    .decode(head, encoding ?? markedEncoding(head) ?? 'utf-8')
    .replaceAll('\r', '\n')
  if (format ? format === 'mysqldump' : looksLikeDump(start)) return SqlDump.open(source, encoding)
  const bytes = await source.whole()
  if (head.toString('hex', 0, 4) === '504b0304') {
    const sheets = await (await import('./workbook.ts')).readWorkbook(bytes, Object.keys(map))
    if (sheets.size === 0) throw noHeader()
    return databaseOf(sheets)
  }
  const { text, note } = decode(bytes, encoding)
  const read = readText(text, format, Object.keys(map))
  return { ...databaseOf(read instanceof Map ? read : new Map([['', read]])), note }
}

export function readText(
  text: string,
  named: Format | undefined,
  mappedColumns: readonly string[],
): Table | Map<string, Table> {
  if (!text.trim()) throw new ImportError(phrase('The file is empty.'))
  const is = (format: Format, looksSo: () => boolean): boolean =>
    named ? named === format : looksSo()
  if (is('json', () => /^\s*(\{|\[\s*[{\]])/.test(text))) {
    const whole = tryParse(text)
    return tablesInJson(whole, text.length) ?? readJson(text, whole)
  }
  if (is('ldif', () => looksLikeLdif(text))) return readLdif(text)
  const lines = text.split('\n')
  const [lacking] = SYSTEMS.flatMap(({ headerFor }) => headerFor?.(lines[0] ?? '') ?? [])
  if (lacking) {
    const table = readDelimited([lacking, ...lines], { index: 0, delimiter: ',' }, 'csv')
    return { ...table, rows: table.rows.map((row) => ({ ...row, line: row.line - 1 })) }
  }
  const header = findHeader(lines, mappedColumns)
  const isComment = !header || lines[header.index]?.trim().startsWith('#') === true
  if (is('htpasswd', () => isComment && looksLikeHtpasswd(text))) return readHtpasswd(text)
  if (header) return readDelimited(lines, header, named)
  throw noHeader()
}

function databaseOf(tables: Map<string, Table>): Database {
  return {
    tables: [...tables].map(([name, { columns }]) => ({ name, columns })),
    read: async () => tables,
  }
}

function noHeader(): ImportError {
  return new ImportError(
    phrase(
      'No header names a user name or an email column. Add one, or say which it is with --map COLUMN=username.',
    ),
  )
}
