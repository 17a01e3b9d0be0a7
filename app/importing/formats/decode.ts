import { isAscii, isUtf8 } from 'node:buffer'
import iconv from 'iconv-lite'
import { type Phrase, phrase } from '../../shared/languages/phrase.ts'
import { ImportError } from '../table.ts'

/** A file that was converted twice has two returns before each line feed. */
export const LINE_END = /\r{0,2}\n|\r/g

export const WINDOWS_GUESS = phrase(
  'The file is not UTF-8, and was read as Windows-1252. If names look wrong, add --encoding.',
)

/** Text with `\n` for every kind of line end. `note` is set when the encoding had to be guessed. */
export function decode(bytes: Buffer, named: string | undefined): { text: string; note?: Phrase } {
  checkEncoding(named)
  if (bytes.toString('latin1', 0, 5) === 'PGDMP')
    throw new ImportError(
      phrase("This is pg_dump's own format. Make SQL of it with: pg_restore -f dump.sql FILE"),
    )
  if (
    /^(504b0304|d0cf11e0|1f8b|425a68..$|377abcaf|fd377a58|28b52ffd)/.test(
      bytes.toString('hex', 0, 4),
    )
  ) {
    throw new ImportError(
      phrase('This is a workbook or an archive. Save it as CSV, or unpack it, first.'),
    )
  }
  const found = named ?? markedEncoding(bytes) ?? (isUtf8(bytes) ? 'utf-8' : undefined)
  if (!found) refuseMixed(bytes)
  const text = iconv.decode(bytes, found ?? 'windows-1252').replace(LINE_END, '\n')
  if (text.includes('\0'))
    throw new ImportError(
      phrase('This is not a text file, or not in a known encoding. Add --encoding.'),
    )
  return { text, note: found ? undefined : WINDOWS_GUESS }
}

export function checkEncoding(named: string | undefined): void {
  if (!named || iconv.encodingExists(named)) return
  throw new ImportError(
    `--encoding is "${named}". Name one such as utf-8, windows-1250 or shift_jis.`,
  )
}

/** By its byte-order mark, or for UTF-16 without one by where its zeros stand. */
export function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4)
  if (start === 'fffe0000' || start === '0000feff') return 'utf-32'
  if (/^fffe|^..00..00/.test(start)) return 'utf-16le'
  return /^feff|^00..00/.test(start) ? 'utf-16be' : undefined
}

/** Either reading would spoil some of the names. */
function refuseMixed(bytes: Buffer): void {
  const lines = bytes
    .toString('latin1')
    .split(LINE_END)
    .map((line) => Buffer.from(line, 'latin1'))
  if (!lines.some((line) => isUtf8(line) && !isAscii(line))) return
  const line = lines.findIndex((each) => !isUtf8(each)) + 1
  throw new ImportError(
    phrase('Line {line} is not UTF-8, and other lines are. Correct it, or add --encoding.', {
      line,
    }),
  )
}
