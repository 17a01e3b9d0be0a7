// Splits a dump into its statements as it goes by, and holds only those that are asked for.

import { MOST_HELD, tooLarge } from './source.ts'

/** Enough for any `CREATE TABLE`. */
const HEAD = 256 * 1024
/** The end of each chunk waits for the next, so that no mark is cut in two. */
const HELD_BACK = 80
const OPENER = /['"`;#\\]|--|\/\*|\$(?:[a-z_]\w{0,60})?\$|DELIMITER (?!;\s)/gi
const LINE_END = /(?=\n)/g
const COPY_END = /\n\\\.(?=\r?\n|$)/g
const ROUTINES_END = /^DELIMITER ;(?=\s)/gim

export interface Statement {
  line: number
  /** Without comments. Of a `COPY`, with its rows. Only its start, unless it is wanted whole. */
  text: string
  /** False if the file ends within it. */
  isComplete: boolean
}

interface Reader {
  /** Whether a backslash escapes the next sign in a quoted text, as it does in MySQL. */
  hasEscapes: boolean
  wantsWhole(head: string): boolean
  take(statement: Statement): void
}

/** What the splitter is inside of, until `end` matches something that is no escape. */
interface Stretch {
  end: RegExp
  isKept: boolean
  endsStatement?: boolean
}

export class Splitter {
  #text = ''
  #at = 0
  #line = 1
  #counted = 0
  #inside: Stretch | undefined
  #statement = ''
  #startLine = 1
  #isWanted: boolean | undefined
  readonly #quotes: Record<string, Stretch>

  constructor(private readonly reader: Reader) {
    const quoted = (end: RegExp): Stretch => ({ end, isKept: true })
    this.#quotes = {
      "'": quoted(reader.hasEscapes ? /\\.|'/gs : /'/g),
      "E'": quoted(/\\.|''?/gs),
      '"': quoted(reader.hasEscapes ? /\\.|"/gs : /"/g),
      '`': quoted(/`/g),
    }
  }

  /** Without a chunk, the file has ended. */
  push(chunk?: string): void {
    this.#countLines()
    this.#text = this.#text.slice(this.#at) + (chunk ?? '')
    this.#at = this.#counted = 0
    const limit = this.#text.length - (chunk === undefined ? 0 : HELD_BACK)
    while (this.#at < limit) {
      if (this.#inside) this.#leave(this.#inside, limit)
      else this.#enter(limit)
    }
    if (chunk === undefined) this.#finish(false)
  }

  #enter(limit: number): void {
    const found = this.#find(OPENER, this.#at, limit)
    this.#pass(found?.index ?? limit, true)
    if (!found) return
    const [mark] = found
    this.#inside = this.#stretchFrom(mark)
    this.#pass(found.index + mark.length, this.#inside?.isKept ?? true)
    if (mark !== ';') return
    const isCopy = /^COPY .* FROM stdin;$/is.test(this.#statement)
    if (isCopy) this.#inside = { end: COPY_END, isKept: true, endsStatement: true }
    else this.#finish(true)
  }

  #stretchFrom(mark: string): Stretch | undefined {
    const isFirst = this.#statement === ''
    if (mark === '--' || (isFirst && (mark === '#' || mark === '\\')))
      return { end: LINE_END, isKept: false }
    if (mark === '/*') return { end: /\*\//g, isKept: false }
    // The statements of a trigger or a procedure are not the dump's own.
    if (/^d/i.test(mark)) return isFirst ? { end: ROUTINES_END, isKept: false } : undefined
    if (this.reader.hasEscapes) return this.#quotes[mark]
    if (mark.startsWith('$'))
      return { end: new RegExp(mark.replaceAll('$', '\\$'), 'g'), isKept: true }
    const isEscaped =
      mark === "'" && /\We$/i.test(this.#text.slice(Math.max(this.#at - 2, 0), this.#at))
    return this.#quotes[isEscaped ? "E'" : mark]
  }

  #leave({ end, isKept, endsStatement }: Stretch, limit: number): void {
    let from = this.#at
    let found = this.#find(end, from, limit)
    while (found && (found[0].startsWith('\\') || found[0] === "''")) {
      from = found.index + 2
      found = this.#find(end, from, limit)
    }
    this.#pass(found ? found.index + found[0].length : Math.max(from, limit), isKept)
    if (!found) return
    this.#inside = undefined
    if (endsStatement) this.#finish(true)
  }

  #find(pattern: RegExp, from: number, limit: number): RegExpExecArray | undefined {
    pattern.lastIndex = from
    const found = pattern.exec(this.#text)
    return found && found.index < limit ? found : undefined
  }

  #pass(to: number, isKept: boolean): void {
    const from = this.#at
    this.#at = to
    if (!isKept || this.#isWanted === false) return
    const piece = this.#text.slice(from, to)
    if (this.#statement === '') {
      this.#statement = piece.trimStart()
      if (this.#statement) this.#startLine = this.#countLines(to - this.#statement.length)
    } else this.#statement += piece
    if (this.#statement.length > HEAD) this.#isWanted ??= this.reader.wantsWhole(this.#statement)
    if (this.#statement.length > MOST_HELD) throw tooLarge(MOST_HELD)
  }

  #finish(isComplete: boolean): void {
    if (this.#statement)
      this.reader.take({ line: this.#startLine, text: this.#statement, isComplete })
    this.#statement = ''
    this.#isWanted = undefined
  }

  #countLines(to = this.#at): number {
    const passed = this.#text.slice(this.#counted, to)
    for (let at = passed.indexOf('\n'); at >= 0; at = passed.indexOf('\n', at + 1)) this.#line++
    this.#counted = to
    return this.#line
  }
}
