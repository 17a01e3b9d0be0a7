import { type SQL, sql } from 'drizzle-orm'
import { PLAIN_BCRYPT } from '../../accounts/hashing/formats.ts'
import { hashesAmong, mayBeHash } from '../../accounts/hashing/lookalikes.ts'
import { refuse } from '../../accounts/users/transact.ts'
import { readPassword } from '../../importing/read-password.ts'
import { CLEAR_TEXT, HASH_NAMES } from '../../importing/schemes.ts'
import { phrase } from '../../shared/languages/phrase.ts'
import type { Source, SourceTools, SourceUser } from '../source.ts'
import { checkTable } from './check-table.ts'
import { rowOf, type TableOptions, tableOf } from './table.ts'

type Row = Record<string, string | null>

/** Users in a table of the site's database, which stays the truth. Its structure is never altered. */
export function tableSource(options: TableOptions): Source {
  const { name = options.table, recheckSeconds, upgrade = false, fields = {} } = options
  const readScheme =
    options.scheme === 'bcrypt' ? 'bcrypt-72' : (HASH_NAMES[options.scheme] ?? options.scheme)
  const ownScheme = readScheme === CLEAR_TEXT ? 'plain' : readScheme
  const table = tableOf(options)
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

  async function find(condition: SQL, tools: SourceTools): Promise<SourceUser | undefined> {
    const { db, config } = tools
    const [row, twin] = await db.execute<Row>(
      sql`select ${selection} from ${table} where ${condition} limit 2`,
    )
    // Which of two rows is meant is not for a program to guess.
    if (!row || twin) return undefined
    const isPlain = readScheme === 'plain' && !Object.hasOwn(config.passwords.schemes, 'plain')
    const user = toUser(row, isPlain ? CLEAR_TEXT : readScheme)
    const { scheme, hash = '' } = user?.password ?? {}
    const isClear = scheme === 'plain' && (isPlain || readScheme === CLEAR_TEXT)
    const isHash = isClear && mayBeHash(hash) && (await isAmongHashes(hash, tools))
    return user && isHash ? { ...user, password: undefined } : user
  }

  /** A short hash looks like a generated password, and only the other rows can tell. */
  async function isAmongHashes(cell: string, { db }: SourceTools): Promise<boolean> {
    const column = sql.identifier(options.password)
    const others = await db.execute<{ cell: string }>(
      sql`select ${column}::text as cell from ${table} where ${column}::text <> '' limit 200`,
    )
    const cells = others.map((each) => each.cell)
    // Those that were upgraded say nothing about the rest.
    const old = upgrade ? cells.filter((each) => !PLAIN_BCRYPT.test(each)) : cells
    return hashesAmong([cell, ...old]).has(cell)
  }

  function toUser(row: Row, scheme: string): SourceUser | undefined {
    const user = { id: row[options.id] ?? '', username: row[options.username] ?? '' }
    const cell = row[options.password] ?? ''
    const first = readPassword(cell, [scheme], user)
    // Among clear-text passwords, those that were upgraded are hashes.
    const read = first.isUnknown ? readPassword(cell, [], user) : first
    if (read.isLocked || !user.id) return undefined
    return {
      ...user,
      email: options.email ? row[options.email] || null : undefined,
      fields: Object.fromEntries(
        Object.entries(fields).map(([field, column]) => [field, row[column]]),
      ),
      password: read.clear ? { scheme: 'plain', hash: read.clear } : read.stored,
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
    if (twins.length > 0) refuse('username', phrase('This user name is taken.'))
  }

  return {
    name,
    recheckSeconds,
    check: (tools) => checkTable(options, columns, ownScheme, tools),
    findByName(typed, tools) {
      const searched = [options.username, (typed.includes('@') && options.email) || []].flat()
      return find(
        sql.join(
          searched.map((column) => isNamed(column, typed.trim())),
          sql` or `,
        ),
        tools,
      )
    },
    findById: (value, tools) => find(hasId(value), tools),
    writer: {
      scheme: upgrade ? 'bcrypt-72' : ownScheme,
      upgrade: upgrade,
      // CGI::Portal drops whatever looks like a tag. Clear text must not look like a marker or a hash.
      accepts: (password) =>
        upgrade ||
        (ownScheme === 'cgi-portal-md5'
          ? !/<.*>/.test(password)
          : ownScheme !== 'plain' ||
            (readPassword(password, [CLEAR_TEXT], { username: '' }).clear === password &&
              hashesAmong([password]).size === 0)),
      async create(user, { db }) {
        await refuseTwin(user.username, db)
        const password = user.password ?? { scheme: ownScheme, hash: '' }
        const row = await rowOf(options, { ...user, password }, db, true)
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
        const row = await rowOf(options, change, db, false)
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
