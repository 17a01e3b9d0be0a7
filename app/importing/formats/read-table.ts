import { phrase } from '../../shared/languages/phrase.ts'
import { type Format, ImportError, type Table } from '../table.ts'
import { findHeader, readDelimited } from './delimited.ts'
import { looksLikeHtpasswd, readHtpasswd } from './htpasswd.ts'
import { readJson } from './json.ts'
import { looksLikeMysqldump, readMysqldump } from './mysqldump.ts'
import { checkSize, LONGEST_COLUMN_NAME } from './size.ts'

/** Goes by the content, since the name of a file says little. */
export function readTable(
  text: string,
  named: Format | undefined,
  mappedColumns: readonly string[],
): Table {
  const table = readAnyFormat(text, named, mappedColumns)
  checkSize(table.rows.length, table.columns.length, text.length)
  // A long name loses its start, as the end of a nested key says the most.
  const columns = table.columns.map((name) => name.slice(-LONGEST_COLUMN_NAME).toWellFormed())
  return { ...table, columns }
}

function readAnyFormat(
  text: string,
  named: Format | undefined,
  mappedColumns: readonly string[],
): Table {
  if (!text.trim()) throw new ImportError(phrase('The file is empty.'))
  const is = (format: Format, looksSo: () => boolean): boolean =>
    named ? named === format : looksSo()
  if (is('json', () => /^\s*(\{|\[\s*[{\]])/.test(text))) return readJson(text)
  if (is('mysqldump', () => looksLikeMysqldump(text))) return readMysqldump(text)
  if (!named && /^dn::? /m.test(text) && /^objectclass: /im.test(text))
    throw new ImportError(phrase('This is an LDIF file. Export the users as CSV or JSON.'))
  const lines = text.split('\n')
  const header = findHeader(lines, mappedColumns)
  const isComment = !header || lines[header.index]?.trim().startsWith('#') === true
  if (is('htpasswd', () => isComment && looksLikeHtpasswd(text))) return readHtpasswd(text)
  if (header) return readDelimited(lines, header, named)
  throw new ImportError(
    phrase(
      'No header names a user name or an email column. Add one, or say which it is with --map COLUMN=username.',
    ),
  )
}
