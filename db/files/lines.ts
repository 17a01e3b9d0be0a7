import { isUtf8 } from 'node:buffer'

export type WideEncoding = (typeof WIDE)[number]['encoding']

/** A line with its end. One without `wide` is in UTF-8 or in a code page. */
export interface Line {
  bytes: Buffer
  wide: WideEncoding | undefined
}

// Each is known by its byte-order mark, or else by the zeros around an ASCII character.
// UTF-32 comes first, since its mark begins with that of UTF-16.
const WIDE = [
  { encoding: 'utf-32le', start: /^(fffe|(?!00)..00)0000/, feed: '\n\0\0\0' },
  { encoding: 'utf-32be', start: /^0000(feff|00(?!00)..)/, feed: '\0\0\0\n' },
  { encoding: 'utf-16le', start: /^(fffe|(?!00)[0-7].00)/, feed: '\n\0' },
  { encoding: 'utf-16be', start: /^(feff|00(?!00)[0-7].)/, feed: '\0\n' },
] as const

/**
 * Splits a file into lines, each with its own encoding: PowerShell's `>>` appends UTF-16 to a file
 * in UTF-8, and its `Add-Content` does the reverse.
 */
export function splitLines(file: Buffer): Line[] {
  const lines: Line[] = []
  let filesWide: (typeof WIDE)[number] | undefined
  for (let rest = file; rest.length > 0; ) {
    const start = rest.toString('hex', 0, 4)
    filesWide ??= WIDE.find((each) => each.start.test(start))
    const wide = filesWide?.encoding === 'utf-16le' && startsNarrow(rest) ? undefined : filesWide
    const end = endOfLine(rest, wide?.feed ?? '\n')
    lines.push({ bytes: rest.subarray(0, end), wide: wide?.encoding })
    rest = rest.subarray(end)
  }
  return lines
}

/** In UTF-16, such bytes could only be a line feed's first half or letters that no word has. */
function startsNarrow(rest: Buffer): boolean {
  const line = rest.subarray(0, endOfLine(rest, '\n'))
  if (line.includes(0) || rest[line.length] === 0) return false
  const text = line.toString('latin1')
  if (/^([\t -~\xa0-\xfd]{2,})?\r\n$/.test(text)) return true
  const isPlainToTheEnd = rest.at(-1) === 10 && !rest.includes(0) && isUtf8(rest)
  return isPlainToTheEnd && !/[^\P{Cc}\s]/u.test(rest.toString())
}

function endOfLine(bytes: Buffer, feed: string): number {
  let at = bytes.indexOf(feed)
  while (at > 0 && at % feed.length !== 0) at = bytes.indexOf(feed, at + 1)
  return at < 0 ? bytes.length : at + feed.length
}
