import { phrase } from '../../shared/languages/phrase.ts'
import { ImportError, type Table } from '../table.ts'

const ESCAPES: Record<string, string> = { 0: '\0', b: '\b', n: '\n', r: '\r', t: '\t', Z: '\x1a' }
const INSERT =
  /^(?:INSERT|REPLACE)\s+(?:IGNORE\s+)?INTO\s+([^\s(]{1,200})\s*(?:\(([^()]*)\)\s*)?VALUES/gim
const TOKEN = /\s*(?:(?:_\w+ ?)?'([^'\\]*(?:(?:\\.|'')[^'\\]*)*)'(?!')|([(),;])|([^\s(),;']+))/sy

export function looksLikeMysqldump(text: string): boolean {
  return (
    /^\s*(--|\/\*|(CREATE|INSERT|DROP|LOCK|SET|USE) )/.test(text) &&
    /^(CREATE TABLE|INSERT INTO) /m.test(text)
  )
}

/** The rows of a dump of one table. It is read, and never run. */
export function readMysqldump(text: string): Table {
  const inserts = [...text.matchAll(INSERT)]
  const tables = [...new Set(inserts.map(([, name]) => name))]
  if (tables.length !== 1) {
    throw new ImportError(
      phrase(
        "The dump must hold the rows of one table, and has {tables}. Dump the users' table alone.",
        { tables: tables.slice(0, 50).join(', ') || 0 },
      ),
    )
  }
  const created = text.slice(text.indexOf(`CREATE TABLE ${tables[0]}`)).split(/^\)/m)[0] ?? ''
  const listed = inserts[0]?.[2]?.split(',').map((name) => name.replace(/[`"\s]/g, ''))
  const columns =
    listed ?? [...created.matchAll(/^[ \t]+`([^`\n]+)`/gm)].map(([, name = '']) => name)
  if (columns.length === 0)
    throw new ImportError(
      phrase(
        'The dump names no columns. Make it with its CREATE TABLE, or with --complete-insert.',
      ),
    )

  const rows: Table['rows'] = []
  let [line, counted] = [1, 0]
  const lineAt = (position: number): number => {
    for (; counted < position; counted++) if (text[counted] === '\n') line++
    return line
  }
  for (const insert of inserts) {
    TOKEN.lastIndex = insert.index + insert[0].length
    for (let token = TOKEN.exec(text); token?.[2] !== ';'; token = TOKEN.exec(text)) {
      if (!token)
        throw new ImportError(phrase('The dump is cut short after line {line}.', { line }))
      const [, quoted, mark, bare] = token
      if (mark === '(') rows.push({ line: lineAt(TOKEN.lastIndex), cells: [] })
      else if (!mark)
        rows
          .at(-1)
          ?.cells.push(
            quoted === undefined ? (bare === 'NULL' ? null : String(bare)) : unquote(quoted),
          )
    }
  }
  for (const row of rows) {
    if (row.cells.length !== columns.length)
      row.problem = phrase('It has {count} values, and the table has {width} columns.', {
        count: row.cells.length,
        width: columns.length,
      })
  }
  return { format: 'mysqldump', columns, rows }
}

function unquote(text: string): string {
  return text.replace(/\\(.)|''/gs, (_, letter: string | undefined) =>
    letter ? (ESCAPES[letter] ?? letter) : "'",
  )
}
