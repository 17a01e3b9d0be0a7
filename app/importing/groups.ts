import { fold } from '../shared/fold.ts'
import { type Phrase, phrase } from '../shared/languages/phrase.ts'
import { shortened } from './cells.ts'
import { decode } from './formats/decode.ts'
import { readHtgroup } from './formats/htpasswd.ts'
import type { ImportOptions } from './options.ts'
import type { Draft } from './read-row.ts'
import { ImportError } from './table.ts'

const MAX_GROUPS = 10_000
const MAX_NOTES = 1000
/** Longer than any name that is allowed, so that a cut one is still refused or unknown. */
const LONGEST_NAME = 500

/** Puts the users in the groups of the htgroup file, if there is one. */
export function addGroups(
  all: Draft[],
  { groups: file, encoding }: ImportOptions,
): { groups: string[]; notes: Phrase[] } {
  if (!file) return { groups: [], notes: [] }
  const groups = readHtgroup(decode(Buffer.from(file), encoding).text)
  const names = [...groups.keys()].map((name) => name.slice(0, LONGEST_NAME))
  checkGroupCount(names)
  const byName = new Map(all.map((each) => [fold(each.username), each]))
  for (const each of all) each.hasGroups = true
  const strangers = new Set<string>()
  for (const [group, members] of groups) {
    const key = fold(group.slice(0, LONGEST_NAME))
    for (const name of new Set(members)) {
      const member = byName.get(fold(name.slice(0, LONGEST_NAME)))
      if (member) member.groups.push(key)
      else if (strangers.size < MAX_NOTES) strangers.add(shortened(name))
    }
  }
  const notes = [...strangers].map((name) =>
    phrase('The group file names {name}, who is not among the users.', { name }),
  )
  return { groups: names, notes }
}

export function checkGroupCount(names: string[]): void {
  if (new Set(names).size <= MAX_GROUPS) return
  throw new ImportError(
    phrase('One import makes at most {count} groups. Split the file.', { count: MAX_GROUPS }),
  )
}
