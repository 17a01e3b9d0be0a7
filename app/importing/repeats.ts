import { fold } from '../shared/fold.ts'
import { type Phrase, phrase } from '../shared/languages/phrase.ts'
import type { Draft } from './read-row.ts'

/** Some systems export a row for each of a user's logon methods. The one with the password counts. */
export function oneRowEach(all: Draft[]): Draft[] {
  const withPassword = new Set(
    all.filter(({ password }) => password.stored).map(({ username }) => username),
  )
  return all.filter(
    ({ username, password }) =>
      password.stored ||
      password.isUnknown ||
      (!withPassword.has(username) && withPassword.add(username)),
  )
}

/** Both rows are marked: which of the two is right is not for a program to guess. */
export function markRepeats(all: Draft[]): void {
  for (const kind of ['username', 'email'] as const) {
    const first = new Map<string, Draft>()
    for (const each of all.filter(({ isBroken }) => !isBroken)) {
      const key = fold(each[kind] ?? '')
      const other = first.get(key)
      if (key && !other) first.set(key, each)
      if (!other || (kind === 'email' && fold(other.username) === fold(each.username))) continue
      const isElsewhere =
        other.groups.length !== each.groups.length || String(other.groups) !== String(each.groups)
      const clashWith = ({ line }: Draft): Phrase[] => [
        kind === 'email'
          ? phrase('The same email is on line {line}.', { line })
          : phrase('The same user name is on line {line}.', { line }),
        ...(isElsewhere ? [phrase('It is in another group: pick one with --only-group.')] : []),
      ]
      each.problems.push(...clashWith(other))
      if (other.problems.length === 0) other.problems.push(...clashWith(each))
    }
  }
}
