import { columnKey, type Table } from '../table.ts'
import { tableOf } from './records.ts'

type Entry = { line: number; values: Map<string, string[]> }

const PERSON = /person$|^(posixaccount|account|user)$/i
const GROUP = /^(posixgroup|group|groupof(unique)?names)$/i
/** Pictures and certificates. */
const BINARY = /photo|certificate|;binary|^object(guid|sid)$/i

export function looksLikeLdif(text: string): boolean {
  return /^dn::? /m.test(text) && /^(objectclass|uid|mail): /im.test(text)
}

/** The people of a directory, each with the groups that list them. Of several values, the first counts. */
export function readLdif(text: string): Table {
  const entries = entriesIn(text)
  const isA = (kind: RegExp, { values }: Entry): boolean | undefined =>
    values.get('objectclass')?.some((each) => kind.test(each.trim()))
  const groups = new Map<string, string[]>()
  for (const { values } of entries.filter((entry) => isA(GROUP, entry))) {
    const members = ['member', 'uniquemember', 'memberuid'].flatMap(
      (name) => values.get(name) ?? [],
    )
    for (const key of members.map(memberKey))
      groups.set(key, [...(groups.get(key) ?? []), values.get('cn')?.[0]?.trim() ?? ''])
  }
  const people = entries.filter(
    (entry) => isA(PERSON, entry) ?? (entry.values.has('uid') || entry.values.has('mail')),
  )
  const records = people.map(({ line, values }) => {
    const own = [...(values.get('dn') ?? []), ...(values.get('uid') ?? [])].flatMap(
      (each) => groups.get(memberKey(each)) ?? [],
    )
    const named = values.get('memberof')?.map((dn) => /^[^=]*=([^,]*)/.exec(dn)?.[1] ?? '') ?? []
    const cells = new Map([...values].map(([name, [first = '']]) => [name, first]))
    return { line, values: cells.set('memberof', [...own, ...named].join('\n')) }
  })
  return tableOf('ldif', records, text.length)
}

function entriesIn(text: string): Entry[] {
  const entries: Entry[] = []
  let line = 1
  // A line that begins with a space goes on from the one before.
  for (const folded of text.split(/\n(?! )/)) {
    const [, name = '', isBase64, value = ''] =
      /^([\w;.-]+):(:?) *(.*)$/s.exec(folded.replaceAll('\n ', '')) ?? []
    const key = columnKey(name)
    if (key === 'dn') entries.push({ line, values: new Map() })
    const values = entries.at(-1)?.values
    if (key && values && !BINARY.test(name)) {
      if (!values.has(key)) values.set(key, [])
      values
        .get(key)
        ?.push(isBase64 ? Buffer.from(value, 'base64').toString().replaceAll('\0', '') : value)
    }
    line += folded.split('\n').length
  }
  return entries
}

function memberKey(text: string): string {
  return text.toLowerCase().replaceAll(', ', ',').trim()
}
