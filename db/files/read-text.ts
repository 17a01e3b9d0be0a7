// It is in db/ because migrations need it, and db/ imports nothing from app/.
import { isUtf8 } from 'node:buffer'
import { readFileSync } from 'node:fs'
import iconv from 'iconv-lite'
import { type Line, splitLines } from './lines.ts'
import { warnOnce } from './warn-once.ts'

/** A file of the site's that cannot be read. The message names it, and the fix. */
export class FileError extends Error {
  override name = 'FileError'

  constructor(
    readonly path: string,
    problem: string,
    readonly line?: number,
  ) {
    super(`${path}${line ? `:${line}` : ''}: ${problem}`)
  }
}

export interface TextOptions {
  /** Matches a line as far as the start of its comment, whose encoding does not matter. */
  comment?: RegExp
  /** Refuses Windows-1252 too, in a file that may be in any language. */
  isUnicodeOnly?: boolean
}

const SYSTEM_PROBLEMS: Record<string, string> = {
  ENOENT: 'There is no such file, or it is a link that leads nowhere.',
  EISDIR: 'This is a folder, where a file is expected.',
  EACCES: 'This user may not read it. Change its owner or its permissions.',
}

// What another code page, or a piece of UTF-8, looks like when it is read as Windows-1252.
const NOT_WESTERN =
  /[\ufffdƒ]|[^\P{L}a-zA-Z]{3}|[^\s -~“”«»…]{4}|\p{Ll}[^\P{Lu}A-Z]|\p{L}[‚¹]|\p{L}[^\p{L}\s -~’‘´–—…·\xad]\p{L}|[ÂÃ][^\p{L}\t-~]|â€/u

/** A site's file as its author sees it: in any Unicode encoding or Windows-1252, with `\n` for a line's end. */
export function readText(path: string, options?: TextOptions): string {
  return decodeText(readBytes(path), path, options)
}

export function readBytes(path: string): Buffer {
  try {
    return readFileSync(path)
  } catch (error) {
    const code = error instanceof Error && 'code' in error ? String(error.code) : ''
    throw new FileError(path, SYSTEM_PROBLEMS[code] ?? `It cannot be read (${code}).`)
  }
}

export function decodeText(bytes: Buffer, path: string, options: TextOptions = {}): string {
  const text = isPlainUtf8(bytes)
    ? bytes.toString()
    : splitLines(bytes)
        .map((line, index) => decodeLine(line, path, index + 1, options))
        .join('')
  // Joined files keep each one's mark. Among line feeds, a lone return is data.
  return text.replace(/^\ufeff+/gm, '').replace(text.includes('\n') ? /\r{1,2}\n/g : /\r/g, '\n')
}

function isPlainUtf8(bytes: Buffer): boolean {
  return isUtf8(bytes) && !bytes.includes(0)
}

function decodeLine(
  { bytes, wide }: Line,
  path: string,
  line: number,
  { comment, isUnicodeOnly }: TextOptions,
): string {
  const refusal = (problem: string): FileError =>
    new FileError(path, `${problem} Correct this line, and save the file as UTF-8.`, line)
  if (wide) {
    const text = iconv.decode(bytes, wide, { stripBOM: false })
    // U+0A00 is a line feed in the other byte order.
    const isWhole = text.isWellFormed() && iconv.encode(text, wide).equals(bytes)
    if (isWhole && !/[\0\u0a00\ufffe]/.test(text)) return text
    throw refusal(`The file is in ${wide.toUpperCase()}, but this is not.`)
  }
  if (bytes.includes(0)) throw refusal('This is not text, or it turns into UTF-16 part of the way.')
  if (isUtf8(bytes)) return bytes.toString()

  const text = iconv.decode(bytes, 'windows-1252').replace(/^ï»¿/, '')
  const isInComments = (part: string): unknown =>
    !/[^\t-~]/.test(part) || comment?.test(part.replace(/[^\t-~].*/s, ''))
  if (text.split('\r').every(isInComments)) return text
  if (isUnicodeOnly || NOT_WESTERN.test(text)) {
    throw refusal('This is not UTF-8, and its encoding cannot be told.')
  }
  warnOnce(path, `:${line} is not UTF-8, and was read as Windows-1252. Save the file as UTF-8.`)
  return text
}
