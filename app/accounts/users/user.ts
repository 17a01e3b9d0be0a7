import type { users } from '../../../db/schema.ts'
import type { Field, Fields, FieldValue, SiteFields } from '../../fields/fields.ts'
import { ANONYMOUS_NAME } from '../../shared/fold.ts'

/**
 * An account, or the anonymous user who stands for a visitor. Prints as its name.
 *
 * @example
 * if (!this.user.isAnonymous) this.flash(`Hello, ${this.user}`)
 */
export interface User {
  /** 0 for the anonymous user. */
  readonly id: number
  readonly isAnonymous: boolean
  readonly username: string
  readonly email: string | null
  readonly emailVerified: boolean
  /** A new address that has not been confirmed yet. */
  readonly pendingEmail: string | null
  readonly fields: SiteFields
  readonly groups: readonly string[]
  /** By name. Empty while the site has no teams. */
  readonly teams: readonly Membership[]
  /** `pending` waits for approval. Only an active account can be logged on. */
  readonly status: 'active' | 'pending' | 'suspended'
  readonly mustChangePassword: boolean
  readonly hasPassword: boolean
  /** Null without a password, and for one that a read-only source keeps. */
  readonly passwordChangedAt: Date | null
  /** Whether it has an authenticator app. */
  readonly hasTotp: boolean
  /** The language that they have chosen, such as `de`. Null follows their browser. */
  readonly language: string | null
  readonly lastLogonAt: Date | null
  readonly createdAt: Date
  toString(): string
}

/** One of a user's teams, and their role in it. */
export interface Membership {
  readonly id: number
  readonly name: string
  readonly role: string
}

/** SQL for the teams of the user with this id, as JSON. Null for none. */
export function teamsOfUser(id: string): string {
  return `(select json_agg(json_build_object('id', t.id, 'name', t.name, 'role', m.role) order by lower(t.name), t.id)
    from portico.team_members m join portico.teams t on t.id = m.team_id where m.user_id = ${id})`
}

const NO_TEAMS: readonly Membership[] = Object.freeze([])

export type UserRow = Omit<
  typeof users.$inferSelect,
  'usernameKey' | 'emailKey' | 'browserLanguage' | 'awaitsApproval' | 'searchText'
> & {
  groups: string[]
  teams?: Membership[] | null
}

const ANONYMOUS_ROW: UserRow = {
  id: 0,
  username: ANONYMOUS_NAME,
  email: null,
  emailVerified: false,
  pendingEmail: null,
  fields: {},
  groups: [],
  status: 'active',
  mustChangePassword: false,
  passwordVersion: 0,
  passwordChangedAt: null,
  hasTotp: false,
  language: null,
  lastLogonAt: null,
  createdAt: new Date(0),
}

export class StoredUser implements User {
  readonly id: number
  readonly isAnonymous: boolean
  readonly username: string
  readonly email: string | null
  readonly emailVerified: boolean
  readonly pendingEmail: string | null
  readonly fields: SiteFields
  readonly groups: readonly string[]
  readonly teams: readonly Membership[]
  readonly status: User['status']
  readonly mustChangePassword: boolean
  readonly hasPassword: boolean
  readonly passwordChangedAt: Date | null
  readonly hasTotp: boolean
  readonly language: string | null
  readonly lastLogonAt: Date | null
  readonly createdAt: Date
  readonly #passwordVersion: number

  constructor(row: UserRow, declared: Fields) {
    this.id = row.id
    this.isAnonymous = row.id === 0
    this.username = row.username
    this.email = row.email
    this.emailVerified = row.emailVerified
    this.pendingEmail = row.pendingEmail
    this.fields = readFields(row.fields, declared)
    this.groups = row.groups
    this.teams = row.teams ?? NO_TEAMS
    this.status = row.status
    this.mustChangePassword = row.mustChangePassword
    this.hasPassword = row.passwordChangedAt !== null || row.passwordVersion > 0
    this.passwordChangedAt = row.passwordChangedAt
    this.hasTotp = row.hasTotp
    this.language = row.language
    this.lastLogonAt = row.lastLogonAt
    this.createdAt = row.createdAt
    this.#passwordVersion = row.passwordVersion
  }

  static anonymous(declared: Fields): User {
    // Every visitor shares this one.
    const user = new StoredUser({ ...ANONYMOUS_ROW, groups: [] }, declared)
    for (const part of [user, user.fields, user.groups]) Object.freeze(part)
    return user
  }

  /** False when the password changed between these two readings of one account. */
  static samePassword(earlier: User, later: User): boolean {
    const versionOf = (user: User): number =>
      #passwordVersion in user ? user.#passwordVersion : -1
    return versionOf(earlier) === versionOf(later)
  }

  toString(): string {
    return this.username
  }
}

function readFields(stored: Record<string, unknown>, declared: Fields): SiteFields {
  const values: Record<string, FieldValue> = {}
  for (const name in declared) values[name] = readField(stored[name], declared[name]?.type)
  return values
}

/** A value stored while the field had another type reads as empty. */
function readField(value: unknown, type: Field['type']): FieldValue {
  if (type === 'checkbox') return value === true
  if (type === 'number') return typeof value === 'number' ? value : null
  return typeof value === 'string' ? value : null
}
