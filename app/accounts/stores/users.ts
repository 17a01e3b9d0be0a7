import { eq, getTableColumns, type SQL, sql } from 'drizzle-orm'
import type { PgUpdateSetSource } from 'drizzle-orm/pg-core'
import type { Database } from '../../../db/drizzle.ts'
import { users } from '../../../db/schema.ts'
import type { Fields, FieldValue } from '../../config/fields.ts'
import type { Clock } from '../../runtime/clock.ts'
import { fold } from '../fold.ts'
import { StoredUser, type User, type UserRow } from '../user.ts'

const { usernameKey: _, emailKey: __, ...shownColumns } = getTableColumns(users)

/** What a query selects to make a `User`, groups included. */
export const userColumns = {
  ...shownColumns,
  groups: sql<string[]>`array(
    select group_name from portico.memberships where user_id = users.id order by group_name)`,
}

export interface NewUser {
  username: string
  email: string | null
  emailVerified: boolean
  fields: Record<string, FieldValue>
}

export class UserStore {
  readonly anonymous: User

  constructor(
    private readonly db: Database,
    private readonly clock: Clock,
    private readonly declared: Fields,
  ) {
    this.anonymous = StoredUser.anonymous(declared)
  }

  fromRow(row: UserRow): User {
    return new StoredUser(row, this.declared)
  }

  async byId(id: number): Promise<User | undefined> {
    const fitsColumn = Number.isInteger(id) && id > 0 && id < 2 ** 31
    return fitsColumn ? this.#first(eq(users.id, id)) : undefined
  }

  /** Never ambiguous: a name holds `@` only when it is that account's own email. */
  byNameOrEmail(text: string): Promise<User | undefined> {
    const key = fold(text)
    return this.#first(eq(key.includes('@') ? users.emailKey : users.usernameKey, key))
  }

  /** Holds the account until the transaction ends, so that changes to it take turns. */
  async lock(id: number): Promise<User | undefined> {
    await this.db.select({ id: users.id }).from(users).where(eq(users.id, id)).for('no key update')
    return this.byId(id)
  }

  async insert(user: NewUser): Promise<User> {
    const keys = { usernameKey: fold(user.username), emailKey: user.email && fold(user.email) }
    const row = { ...user, ...keys, createdAt: this.clock() }
    return this.#only(await this.db.insert(users).values(row).returning(userColumns))
  }

  async update(id: number, changes: PgUpdateSetSource<typeof users>): Promise<User> {
    const update = this.db.update(users).set(changes).where(eq(users.id, id))
    return this.#only(await update.returning(userColumns))
  }

  /** Leaves every other stored value alone, even one whose field is no longer declared. */
  mergeFields(id: number, values: Record<string, FieldValue>): Promise<User> {
    return this.update(id, { fields: sql`${users.fields} || ${JSON.stringify(values)}::jsonb` })
  }

  /** A name that was the old address follows the new one. */
  setEmail(user: User, email: string | null, emailVerified: boolean): Promise<User> {
    const emailKey = email && fold(email)
    const isNamedByEmail = fold(user.username).includes('@')
    const name = isNamedByEmail && email ? { username: email, usernameKey: fold(email) } : {}
    return this.update(user.id, { email, emailKey, emailVerified, pendingEmail: null, ...name })
  }

  async #first(condition: SQL): Promise<User | undefined> {
    const [row] = await this.db.select(userColumns).from(users).where(condition)
    return row && this.fromRow(row)
  }

  #only([row]: UserRow[]): User {
    if (!row) throw new Error('The account no longer exists.')
    return this.fromRow(row)
  }
}
