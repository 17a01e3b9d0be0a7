import { type Phrase, phrase } from '../shared/languages/phrase.ts'
import { quoted } from './cells.ts'
import { isMostly } from './choose-column.ts'
import type { Mapping } from './mapping.ts'
import type { Draft } from './read-row.ts'

const NAME_LIKE = /^(name|nick|nickname|handle|alias|screenname|uid|userid|loginid|benutzername)$/

/** What the import had to assume. */
export function notesOn(mapping: Mapping, drafts: Draft[]): Phrase[] {
  const { roles } = mapping
  const notes: Phrase[] = []
  if (!roles.has('password'))
    notes.push(phrase('No column holds passwords, so each account is locked until it has one.'))
  const names = mapping.unclaimed.find(
    (column) => NAME_LIKE.test(column.key) && isMostly(column, (text) => /^\p{L}\S*$/u.test(text)),
  )
  if (names && !roles.has('username'))
    notes.push(
      phrase(
        'People will log on by email. If the column "{column}" holds their user names, add --map {name}=username.',
        { column: names.name, name: quoted(names.name) },
      ),
    )
  const count = drafts.filter((each) => !each.createdAt && each.problems.length === 0).length
  if (roles.has('created') && count > 0)
    notes.push(phrase('Rows with no date, which count as made today: {count}.', { count }))
  const changing = drafts.filter(({ mustChangePassword }) => mustChangePassword).length
  if (changing > 0)
    notes.push(
      phrase('People who must choose a new password when they log on: {count}.', {
        count: changing,
      }),
    )
  return notes
}
