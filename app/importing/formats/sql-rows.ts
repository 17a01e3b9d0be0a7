// The rows of one `INSERT` or `COPY`.

import { phrase } from '../../shared/languages/phrase.ts'
import { ImportError, type Table } from '../table.ts'

const MYSQL_ESCAPES: Record<string, string> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
}
const POSTGRES_ESCAPES: Record<string, string> = {
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
}
const TOKEN = /\s*(?:(?:_\w+ ?|([EN]))?(')|([(),;])|([^\s(),;']+))/y

/** `text` is what follows `VALUES`, on that line. */
export function insertedRows(text: string, firstLine: number, hasEscapes: boolean): Table['rows'] {
  const rows: Table['rows'] = []
  let [line, counted, depth] = [firstLine, 0, 0]
  let cell: string | null | undefined
  const escapes = hasEscapes ? MYSQL_ESCAPES : POSTGRES_ESCAPES
  TOKEN.lastIndex = 0
  for (let token = TOKEN.exec(text); token?.[3] !== ';'; token = TOKEN.exec(text)) {
    if (!token) throw cutShort(line)
    const [, prefix, quote, mark, bare] = token
    if (quote) {
      const isEscaped = hasEscapes || prefix === 'E'
      const end = endOfText(text, TOKEN.lastIndex, isEscaped)
      if (end < 0) throw cutShort(line)
      cell ??= unquote(text.slice(TOKEN.lastIndex, end), isEscaped ? escapes : undefined)
      TOKEN.lastIndex = end + 1
    } else if (bare) {
      // Such as ON CONFLICT DO NOTHING.
      if (depth === 0) break
      if (cell === undefined) cell = readBare(bare, hasEscapes)
    } else if (mark === '(' && depth++ === 0) {
      for (; counted < TOKEN.lastIndex; counted++) if (text[counted] === '\n') line++
      rows.push({ line, cells: [] })
    } else if ((mark === ',' && depth === 1) || (mark === ')' && --depth === 0)) {
      rows.at(-1)?.cells.push(cell ?? null)
      cell = undefined
    }
  }
  return rows
}

/** `text` is what follows the `COPY` statement on its line, up to the closing `\.`. */
export function copiedRows(text: string, firstLine: number): Table['rows'] {
  const read = (cell: string): string | null =>
    cell === '\\N'
      ? null
      : cell.replace(/\\(.)/g, (_, letter: string) => POSTGRES_ESCAPES[letter] ?? letter)
  return text
    .split(/\r?\n/)
    .slice(1, -1)
    .map((row, at) => ({ line: firstLine + at + 1, cells: row.split('\t').map(read) }))
}

export function cutShort(line: number): ImportError {
  return new ImportError(phrase('The dump is cut short after line {line}.', { line }))
}

function endOfText(text: string, from: number, isEscaped: boolean): number {
  for (let at = from; at < text.length; at++) {
    const isPair = text[at] === "'" ? text[at + 1] === "'" : isEscaped && text[at] === '\\'
    if (isPair) at++
    else if (text[at] === "'") return at
  }
  return -1
}

function unquote(text: string, escapes: Record<string, string> | undefined): string {
  return text.replace(escapes ? /\\(.)|''/gs : /''/g, (found) =>
    found === "''" ? "'" : (escapes?.[found.charAt(1)] ?? found.charAt(1)),
  )
}

/** `b'1'` is a bit, whose digit follows. `--hex-blob` writes bytes as `0x…`. */
function readBare(word: string, isMysql: boolean): string | null | undefined {
  if (word === 'b' || word === 'B') return undefined
  if (isMysql && /^0x[\da-f]*$/i.test(word))
    return Buffer.from(word.slice(2), 'hex').toString('latin1')
  return /^null$/i.test(word) ? null : word
}
