import { phrase } from '../../shared/languages/phrase.ts'
import { ImportError, type Table } from '../table.ts'
import { LINE_END } from './decode.ts'
import { tableOf } from './records.ts'
import { checkSize } from './size.ts'

/** `name:hash`, perhaps with `:key=value` fields after it, or `name:realm:digest`. */
export function readHtpasswd(text: string): Table {
  const entries = entriesOf(text)
  checkSize(entries.length, 2, text.length)
  const records = entries.map(({ line, content }) => {
    const [name = '', second, ...rest] = content.split(':')
    const isDigest = /^[\da-f]{32}$/i.test(rest[0] ?? '')
    const realm = isDigest ? [['realm', second ?? ''] as const] : []
    const password = (isDigest ? rest.shift() : second) ?? null
    const extras = rest.filter(Boolean).map((each, index) => {
      const [, key = `column ${index + 3}`, value = each] = /^(\w+)=(.*)$/.exec(each) ?? []
      return [
        key,
        value.replace(/%([0-7][\da-f])/gi, (_, code: string) =>
          String.fromCharCode(Number.parseInt(code, 16)),
        ),
      ] as const
    })
    const values = new Map<string, string | null>([
      ...extras,
      ['username', name],
      ['password', password],
      ...realm,
    ])
    return {
      line,
      values,
      problem: second === undefined ? phrase('It is not name:hash.') : undefined,
    }
  })
  return tableOf('htpasswd', records, text.length)
}

/** The members of each group. A group may take several lines. */
export function readHtgroup(text: string): Map<string, string[]> {
  const groups = new Map<string, string[]>()
  for (const { line, content } of entriesOf(text)) {
    const [, padded, members = ''] = /^([^:]+):(.*)$/.exec(content) ?? []
    const name = padded?.trim()
    if (!name)
      throw new ImportError(
        phrase('Line {line} of the group file is not "group: name name".', { line }),
      )
    const names = groups.get(name) ?? []
    for (const [bare, quoted] of members.matchAll(/"([^"]*)"|\S+/g)) names.push(quoted ?? bare)
    groups.set(name, names)
  }
  return groups
}

export function looksLikeHtpasswd(text: string): boolean {
  return /^[^:,;\t]+:[^\s]*/.test(entriesOf(text)[0]?.content ?? '')
}

function entriesOf(text: string): { line: number; content: string }[] {
  const lines = text
    .split(LINE_END)
    .map((each, index) => ({ line: index + 1, content: each.trim() }))
  return lines.filter(({ content }) => content && !content.startsWith('#'))
}
