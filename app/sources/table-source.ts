import { type SQL, sql } from 'drizzle-orm'
import { refuse } from '../accounts/transact.ts'
import { CLEAR_TEXT, HASH_NAMES } from '../transfer/origins.ts'
import { readPassword } from '../transfer/read-password.ts'
import { checkTable } from './check-table.ts'
import type { SourceChange, SourceTools, SourceUser, UserSource } from './source.ts'

export interface TableOptions {
  /** `users`, or `legacy.users`. */
  table: string
  /** Each is the name of a column. The id may be the same column as the name. */
  id: string
  username: string
  password: string
  email?: string
  /** From profile field to column. */
  fields?: Record<string, string>
  /** As for `--hash`, or `bcrypt`. */
  scheme: string
  /** Whether to write bcrypt, which the table's other programs must then be able to read. */
  upgrade?: boolean
  name?: string
  recheckSeconds?: number
}

type Row = Record<string, string | null>

/** Users in a table of the site's database, which stays the truth. Its structure is never altered. */
export function tableSource(options: TableOptions): UserSource {
  const { name = options.table, recheckSeconds, upgrade = false, fields = {} } = options
  const readScheme =
    options.scheme === 'bcrypt' ? 'bcrypt-72' : (HASH_NAMES[options.scheme] ?? options.scheme)
  const ownScheme = readScheme === CLEAR_TEXT ? 'plain' : readScheme
  const table = sql.join(options.table.split('.').map(sql.identifier), sql`.`)
  const id = sql.identifier(options.id)
  const columns = [
    ...new Set(
      [
        options.id,
        options.username,
        options.password,
        options.email ?? [],
        Object.values(fields),
      ].flat(),
    ),
  ]
  const selection = sql.join(
    columns.map((column) => sql`${sql.identifier(column)}::text`),
    sql`, `,
  )

  async function find(condition: SQL, { db }: SourceTools): Promise<SourceUser | undefined> {
    const [row, twin] = await db.execute<Row>(
      sql`select ${selection} from ${table} where ${condition} limit 2`,
    )
    // Which of two rows is meant is not for a program to guess.
    return row && !twin ? toUser(row) : undefined
  }

  function toUser(row: Row): SourceUser | undefined {
    const user = { id: row[options.id] ?? '', username: row[options.username] ?? '' }
    const cell = row[options.password] ?? ''
    const read = readPassword(cell, [readScheme], user)
    if (read.isLocked || !user.id) return undefined
    // Among clear-text passwords, those that were upgraded are hashes.
    const stored = read.isUnknown ? readPassword(cell, [], user).stored : read.stored
    return {
      ...user,
      email: options.email ? row[options.email] || null : undefined,
      fields: Object.fromEntries(
        Object.entries(fields).map(([field, column]) => [field, row[column]]),
      ),
      password: read.clear ? { scheme: 'plain', hash: read.clear } : stored,
    }
  }

  /** As JSON, which PostgreSQL casts to each column's own type. */
  function rowOf(change: SourceChange): { names: SQL; values: SQL } | undefined {
    const cells = [
      [options.username, change.username],
      [options.email, change.email],
      [options.password, change.password?.hash],
      ...Object.entries(fields).map(([field, column]) => [column, change.fields?.[field]] as const),
    ] as const
    const given = cells.flatMap(([column, value]) =>
      column && value !== undefined ? [[column, value] as const] : [],
    )
    if (given.length === 0) return undefined
    const names = sql.join(
      [...new Set(given.map(([column]) => column))].map(sql.identifier),
      sql`, `,
    )
    const json = JSON.stringify(Object.fromEntries(given))
    return {
      names,
      values: sql`select ${names} from jsonb_populate_record(null::${table}, ${json}::jsonb)`,
    }
  }

  /** Compares in the column's own type, so that its index serves. */
  const hasId = (value: string): SQL =>
    sql`${id} = (jsonb_populate_record(null::${table}, ${JSON.stringify({ [options.id]: value })}::jsonb)).${id}`
  const isNamed = (column: string, typed: string): SQL =>
    sql`lower(${sql.identifier(column)}::text) = lower(${typed})`

  /** A locked row is found by neither finder, and still holds its name. */
  async function refuseTwin(
    username: string,
    db: SourceTools['db'],
    isOther = sql`true`,
  ): Promise<void> {
    const twins = await db.execute(
      sql`select 1 from ${table} where ${isNamed(options.username, username)} and ${isOther} limit 1`,
    )
    if (twins.length > 0) refuse('username', 'This user name is taken.')
  }

  return {
    name,
    recheckSeconds,
    check: (tools) => checkTable(options, columns, ownScheme, tools),
    findByName: (typed, tools) =>
      find(
        isNamed(
          typed.includes('@') ? (options.email ?? options.username) : options.username,
          typed.trim(),
        ),
        tools,
      ),
    findById: (value, tools) => find(hasId(value), tools),
    writer: {
      scheme: upgrade ? 'bcrypt-72' : ownScheme,
      upgrades: upgrade,
      async create(user, { db }) {
        await refuseTwin(user.username, db)
        const row = rowOf({ ...user, password: user.password ?? { scheme: ownScheme, hash: '' } })
        const [made] = await db.execute<{ id: string | null }>(
          sql`insert into ${table} (${row?.names}) ${row?.values} returning ${id}::text as id`,
        )
        if (!made?.id)
          throw new Error(
            `${options.table} gave its new row no ${options.id}. The column needs a default.`,
          )
        return made.id
      },
      async update(value, change, { db }) {
        if (change.username) await refuseTwin(change.username, db, sql`not ${hasId(value)}`)
        const row = rowOf(change)
        if (row)
          await db.execute(
            sql`update ${table} set (${row.names}) = (${row.values}) where ${hasId(value)}`,
          )
      },
      async remove(value, { db }) {
        await db.execute(sql`delete from ${table} where ${hasId(value)}`)
      },
    },
  }
}
