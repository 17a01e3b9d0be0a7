// A dump from mysqldump, phpMyAdmin or pg_dump. It is read twice, for its tables and then for their rows, and never run.

import { isUtf8 } from 'node:buffer'
import iconv from 'iconv-lite'
import { type Phrase, phrase } from '../../shared/languages/phrase.ts'
import { type Database, ImportError, rowReader, type Table } from '../table.ts'
import { markedEncoding, WINDOWS_GUESS } from './decode.ts'
import { MOST_HELD, type Source, tooLarge } from './source.ts'
import { copiedRows, cutShort, insertedRows } from './sql-rows.ts'
import { Splitter, type Statement } from './sql-statements.ts'

const NAME = String.raw`((?:(?:\x60[^\x60]{1,200}\x60|"[^"]{1,200}"|[^\s.(;"\x60]{1,200})\.?){1,3}?)(?=[\s(;])`
const CREATE = new RegExp(
  String.raw`^CREATE\s+(?:UNLOGGED\s+)?TABLE\s+(?:IF NOT EXISTS\s+)?${NAME}\s*\(`,
  'i',
)
const DATA = new RegExp(
  String.raw`^(?:(?:INSERT|REPLACE)\s+(?:(?:IGNORE|DELAYED)\s+)*INTO|COPY)\s+${NAME}\s*(?:\(([^()]*)\)\s*)?(?:(?:OVERRIDING SYSTEM VALUE\s+)?VALUES|(FROM stdin;))`,
  'i',
)
/** A statement that adds rows, in any form. */
const ADDING = /^(?:INSERT|REPLACE)\b[^(']{0,400}/i
const USE = new RegExp(`^USE ${NAME}`, 'i')
const NO_COLUMN = /^(PRIMARY|UNIQUE|KEY|INDEX|CONSTRAINT|FOREIGN|CHECK|FULLTEXT|SPATIAL|EXCLUDE)$/
const MOST_TABLES = 100_000

export function looksLikeDump(head: string): boolean {
  return (
    /^\s*(--|\/\*|\\restrict |mysqldump: |(CREATE|INSERT|DROP|LOCK|SET|USE|PRAGMA|COPY) )/.test(
      head,
    ) &&
    /^(CREATE TABLE |INSERT INTO |COPY \S+ \(|-- (MySQL|MariaDB|phpMyAdmin|PostgreSQL) )/m.test(
      head,
    )
  )
}

interface Data extends Statement {
  name: string
  /** Those that it lists, or else those of its table. */
  columns: string[]
  /** Where its rows begin in its text. */
  start: number
  isCopy: boolean
}

export class SqlDump implements Database {
  readonly tables: Database['tables'] = []
  /** Set if the encoding had to be guessed. */
  note: Phrase | undefined
  readonly #encoding: string | undefined
  readonly #isMysql: boolean

  private constructor(
    private readonly source: Source,
    named: string | undefined,
  ) {
    this.#encoding = named ?? markedEncoding(source.head)
    const head = iconv.decode(source.head, this.#encoding ?? 'utf-8')
    this.#isMysql =
      !/^(-- PostgreSQL database|SET standard_conforming_strings = on|SELECT pg_catalog\.|PRAGMA |COPY \S+ \()/m.test(
        head,
      )
  }

  static async open(source: Source, encoding: string | undefined): Promise<SqlDump> {
    const dump = new SqlDump(source, encoding)
    const seen = new Set<string>()
    await dump.#scan([], ({ name, columns, text, start, isCopy }) => {
      if (seen.has(name) || (isCopy && /^\r?\n\\\./.test(text.slice(start, start + 4)))) return
      if (seen.add(name).size > MOST_TABLES) throw tooLarge(MOST_HELD)
      dump.tables.push({ name, columns })
    })
    return dump
  }

  async read(names: string[], keeps: Parameters<Database['read']>[1]): Promise<Map<string, Table>> {
    const tables = new Map<string, Table>()
    let held = 0
    await this.#scan(names, ({ name, columns, text, start, line, isCopy }) => {
      if (!names.includes(name)) return
      if (columns.length === 0)
        throw new ImportError(
          phrase(
            'The dump names no columns. Make it with its CREATE TABLE, or with --complete-insert.',
          ),
        )
      const table = tables.get(name) ?? { format: 'mysqldump', columns, rows: [] }
      tables.set(name, table)
      const firstLine = line + text.slice(0, start).split('\n').length - 1
      const rest = text.slice(start)
      const asRow = rowReader(columns)
      const places = table.columns.map((each) => columns.indexOf(each))
      for (const row of isCopy
        ? copiedRows(rest, firstLine)
        : insertedRows(rest, firstLine, this.#isMysql)) {
        if (!keeps(name, asRow(row.cells))) continue
        held += row.cells.reduce((sum, cell) => sum + 8 + (cell?.length ?? 0), 0)
        if (held > MOST_HELD) throw tooLarge(MOST_HELD)
        const values = { count: row.cells.length, width: columns.length }
        table.rows.push({
          line: row.line,
          cells: places.map((place) => this.#decode(row.cells[place] ?? null)),
          problem:
            values.count === values.width
              ? undefined
              : phrase('It has {count} values, and the table has {width} columns.', values),
        })
      }
    })
    return tables
  }

  async #scan(wanted: string[], onData: (data: Data) => void): Promise<void> {
    const created = new Map<string, string[]>()
    let database = ''
    const nameOf = (text = ''): string =>
      this.#decode((database && `${database}.`) + text.replace(/[`"]/g, '')) ?? ''
    const splitter = new Splitter({
      hasEscapes: this.#isMysql,
      wantsWhole: (head) => wanted.includes(nameOf(DATA.exec(head)?.[1])),
      take: (statement) => {
        const { text, line, isComplete } = statement
        const data = DATA.exec(text)
        // The tables that did not come may be the ones that shut accounts.
        if (!isComplete && /^(INSERT|REPLACE|COPY|CREATE)\b/i.test(text)) throw cutShort(line)
        if (data) {
          const name = nameOf(data[1])
          const columns =
            data[2]?.split(',').map((each) => this.#columnName(each)) ?? created.get(name) ?? []
          return onData({
            ...statement,
            name,
            columns,
            start: data[0].length,
            isCopy: Boolean(data[3]),
          })
        }
        // Passing over it would leave people out, or let them in, without a word.
        const words = ADDING.exec(text)?.[0].split(/[\s\xc2]+/) ?? []
        if (words.some((word) => wanted.includes(nameOf(word))))
          throw new ImportError(
            phrase('The statement on line {line} is not of the form INSERT INTO … VALUES.', {
              line,
            }),
          )
        database = USE.exec(text)?.[1]?.replace(/[`"]/g, '') ?? database
        const create = CREATE.exec(text)
        if (create && created.size < MOST_TABLES)
          created.set(
            nameOf(create[1]),
            columnsIn(text.slice(create[0].length)).map((each) => this.#columnName(each)),
          )
      },
    })
    const decoder = this.#encoding && iconv.getDecoder(this.#encoding)
    let isFirst = true
    for await (const chunk of this.source.chunks()) {
      // One character for each byte of UTF-8. Only the cells that are kept are decoded.
      const text = (decoder ? Buffer.from(decoder.write(chunk)) : chunk).toString('latin1')
      splitter.push(isFirst ? text.replace(/^\xef\xbb\xbf/, '') : text)
      isFirst = false
    }
    splitter.push()
  }

  #columnName(text: string): string {
    return this.#decode(text.trim().replace(/[`"]/g, '')) ?? ''
  }

  #decode(cell: string | null): string | null {
    if (cell === null) return null
    // mysqldump writes a bit as its byte.
    if (cell === '\0' || cell === '\x01') return String(cell.charCodeAt(0))
    const bytes = Buffer.from(cell, 'latin1')
    if (isUtf8(bytes)) return bytes.toString()
    this.note = WINDOWS_GUESS
    return iconv.decode(bytes, 'windows-1252')
  }
}

/** The first word of each part of a table's definition, but for its keys. */
function columnsIn(definition: string): string[] {
  const names: string[] = []
  let [depth, isFirst] = [0, true]
  for (const [token] of definition.matchAll(
    /'(?:\\.|[^'\\]){0,5000}'|`[^`]*`|"[^"]*"|[(),]|[^\s(),'"`]+/gs,
  )) {
    if (isFirst && !NO_COLUMN.test(token)) names.push(token)
    depth += token === '(' ? 1 : token === ')' ? -1 : 0
    if (depth < 0) break
    isFirst = token === ',' && depth === 0
  }
  return names
}
