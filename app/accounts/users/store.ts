import { asc, desc, eq, getTableColumns, gt, type SQL, sql } from 'drizzle-orm'
import type { PgUpdateSetSource } from 'drizzle-orm/pg-core'
import type { Database } from '../../../db/drizzle.ts'
import { users } from '../../../db/schema.ts'
import type { Fields, FieldValue } from '../../fields/fields.ts'
import type { Clock } from '../../shared/clock.ts'
import { fold } from '../../shared/fold.ts'
import type { Slice } from '../../shared/slice.ts'
import { matching, type UserFilter } from './filter.ts'
import { StoredUser, teamsOfUser, type User, type UserRow } from './user.ts'

const {
  usernameKey: _,
  emailKey: __,
  browserLanguage: ___,
  awaitsApproval: ____,
  searchText: _____,
  ...shownColumns
} = getTableColumns(users)

/** What a query selects to make a `User`, groups included. */
const userColumns = {
  ...shownColumns,
  groups: sql<string[]>`array(
    select group_name from portico.memberships where user_id = users.id order by group_name)`,
}

const teamsColumn = sql<UserRow['teams']>`${sql.raw(teamsOfUser('users.id'))}`

export interface NewUser {
  username: string
  email: string | null
  emailVerified: boolean
  fields: Record<string, FieldValue>
  status?: User['status']
  mustChangePassword?: boolean
  passwordVersion?: number
  passwordChangedAt?: Date
  language?: string
  browserLanguage?: string
}

export interface UserQuery extends UserFilter, Slice {
  order?: 'name' | 'newest' | 'oldest'
}

type Identity = Pick<User, 'username' | 'email'>

const FEW_MATCHES = 5000

export class UserStore {
  readonly anonymous: User
  readonly #columns: typeof userColumns & { teams: typeof teamsColumn }

  constructor(
    private readonly db: Database,
    private readonly clock: Clock,
    private readonly declared: Fields,
    hasTeams: boolean,
  ) {
    this.#columns = { ...userColumns, teams: hasTeams ? teamsColumn : sql`null` }
    this.anonymous = StoredUser.anonymous(declared)
  }

  fromRow(row: UserRow): User {
    return new StoredUser(row, this.declared)
  }

  async byId(id: number): Promise<User | undefined> {
    const fitsColumn = Number.isInteger(id) && id > 0 && id < 2 ** 31
    return fitsColumn ? this.#first(eq(users.id, id)) : undefined
  }

  async rowById(id: number): Promise<UserRow | undefined> {
    return (await this.db.select(this.#columns).from(users).where(eq(users.id, id)))[0]
  }

  /** Never ambiguous: a name holds `@` only when it is that account's own email. */
  byNameOrEmail(text: string): Promise<User | undefined> {
    const key = fold(text)
    return this.#first(eq(key.includes('@') ? users.emailKey : users.usernameKey, key))
  }

  async list({ order = 'name', limit = 50, offset = 0, ...filter }: UserQuery): Promise<User[]> {
    const key = order === 'name' ? users.usernameKey : users.id
    const ordered = order === 'newest' ? desc(key) : asc(key)
    // Only the key, so that the rows which are skipped are read from its index alone.
    const slice = this.db
      .select({ key })
      .from(users)
      .where(await this.#narrowed(filter))
      .orderBy(ordered)
      .limit(limit)
      .offset(offset)
    const rows = await this.db
      .select(this.#columns)
      .from(users)
      .where(sql`${key} = any(array(${slice}))`)
      .orderBy(ordered)
    return rows.map((row) => this.fromRow(row))
  }

  /** For going through every account: unlike an offset, it costs the same at any depth. */
  async after(lastId: number, limit: number): Promise<User[]> {
    const rows = await this.db
      .select(this.#columns)
      .from(users)
      .where(gt(users.id, lastId))
      .orderBy(users.id)
      .limit(limit)
    return rows.map((row) => this.fromRow(row))
  }

  /** With `atMost` it stops there, which saves reading a large table to its end. */
  async count({ atMost, ...filter }: UserFilter & { atMost?: number }): Promise<number> {
    if (atMost === undefined) return this.db.$count(users, matching(filter))
    return this.db.$count(
      this.db
        .select({ id: users.id })
        .from(users)
        .where(matching(filter))
        .limit(atMost)
        .as('found'),
    )
  }

  /** Finds a search's few matches first. The planner would walk the whole table in order to meet them. */
  async #narrowed(filter: UserFilter): Promise<SQL | undefined> {
    if (!filter.search) return matching(filter)
    const found = await this.db
      .select({ id: users.id })
      .from(users)
      .where(matching(filter))
      .limit(FEW_MATCHES)
    if (found.length === FEW_MATCHES) return matching(filter)
    return sql`${users.id} = any(${sql.param(found.map(({ id }) => id))}::int[])`
  }

  /** Declared or not. */
  async storedFields(id: number): Promise<Record<string, unknown>> {
    const [row] = await this.db.select({ fields: users.fields }).from(users).where(eq(users.id, id))
    return row?.fields ?? {}
  }

  /** Holds the account until the transaction ends, so that changes to it take turns. */
  async lock(id: number): Promise<User | undefined> {
    await this.db.select({ id: users.id }).from(users).where(eq(users.id, id)).for('no key update')
    return this.byId(id)
  }

  async insert(user: NewUser): Promise<User> {
    const row = { ...user, ...keysOf(user), createdAt: this.clock() }
    return this.#only(await this.db.insert(users).values(row).returning(this.#columns))
  }

  async update(id: number, changes: PgUpdateSetSource<typeof users>): Promise<User> {
    const update = this.db.update(users).set(changes).where(eq(users.id, id))
    return this.#only(await update.returning(this.#columns))
  }

  /** Leaves every other stored value alone, even one whose field is no longer declared. */
  mergeFields(id: number, values: Partial<Record<string, FieldValue>>): Promise<User> {
    return this.update(id, { fields: sql`${users.fields} || ${JSON.stringify(values)}::jsonb` })
  }

  setIdentity(
    id: number,
    identity: Identity & Pick<User, 'emailVerified' | 'pendingEmail'>,
  ): Promise<User> {
    return this.update(id, { ...identity, ...keysOf(identity) })
  }

  async delete(id: number): Promise<void> {
    await this.db.delete(users).where(eq(users.id, id))
  }

  async #first(condition: SQL): Promise<User | undefined> {
    const [row] = await this.db.select(this.#columns).from(users).where(condition)
    return row && this.fromRow(row)
  }

  #only([row]: UserRow[]): User {
    if (!row) throw new Error('The account no longer exists.')
    return this.fromRow(row)
  }
}

function keysOf({ username, email }: Identity): { usernameKey: string; emailKey: string | null } {
  return { usernameKey: fold(username), emailKey: email && fold(email) }
}
