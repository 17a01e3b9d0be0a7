import { and, eq, like, or, type SQL, sql } from 'drizzle-orm'
import { users } from '../../../db/schema.ts'
import { fold, tidy } from '../../shared/fold.ts'
import type { User } from './user.ts'

export interface UserFilter {
  /** Any part of the name or the email, in any letter case. */
  search?: string
  /** Searches the profile's texts too, admin-only ones included, and for each word apart. */
  inProfiles?: boolean
  group?: string
  teamId?: number
  status?: User['status']
  emailVerified?: boolean
}

const LONGEST_SEARCH = 254
const MAX_WORDS = 8
const ALIKE = [
  ['ss', 'ß'],
  ['σ', 'ς', 'Σ'],
  ["'", '’'],
]

export function matching(filter: UserFilter): SQL | undefined {
  const { group, teamId, status, emailVerified, inProfiles } = filter
  const search = tidy(filter.search?.slice(0, LONGEST_SEARCH).toWellFormed() ?? '')
  return and(
    ...(inProfiles ? search.split(/\s+/, MAX_WORDS).map(hasWord) : [hasInName(search)]),
    group === undefined
      ? undefined
      : sql`${users.id} in (select user_id from portico.memberships where group_name = ${fold(group)})`,
    teamId === undefined
      ? undefined
      : sql`${users.id} in (select user_id from portico.team_members where team_id = ${teamId})`,
    status ? eq(users.status, status) : undefined,
    emailVerified === undefined ? undefined : eq(users.emailVerified, emailVerified),
  )
}

function hasInName(text: string): SQL | undefined {
  if (!fold(text)) return undefined
  // The first has the index.
  return sql`${like(users.searchText, patternOf(text))} and (username_key || ' ' || coalesce(email_key, '')) like ${patternOf(text)}`
}

/** The stored text has only its ASCII letters lowered, so any other is looked for in each spelling. */
function hasWord(typed: string): SQL | undefined {
  const word = typed.replace(/^[",]+|[",]+$/g, '') || typed
  if (!fold(word)) return undefined
  const isFolded = like(users.searchText, patternOf(word))
  if (!/[^ -~]|ss|'/i.test(word)) return isFolded
  const pattern = word.replace(
    /ss|./gisu,
    (part) => `(?:${spellingsOf(part).map(escaped).join('|')})`,
  )
  return or(isFolded, sql`${users.searchText} ~ ${pattern}`)
}

function spellingsOf(part: string): string[] {
  const lower = part.toLowerCase()
  const cases = /^[ -~]$/.test(part)
    ? [lower]
    : [part, lower, part.toUpperCase(), lower.normalize('NFD')]
  return ALIKE.find((each) => each.includes(lower)) ?? [...new Set(cases)]
}

/** For a regular expression of PostgreSQL's. */
function escaped(text: string): string {
  return text.replace(/\W/gu, (each) => `\\U${each.codePointAt(0)?.toString(16).padStart(8, '0')}`)
}

function patternOf(text: string): string {
  return `%${fold(text).replace(/[\\%_]/g, '\\$&')}%`
}
