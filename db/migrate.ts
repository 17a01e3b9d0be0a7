import { and, eq, sql } from 'drizzle-orm'
import { MIGRATED } from './connection.ts'
import type { Database } from './drizzle.ts'
import { QueryError, StorageError } from './errors.ts'
import { type Migration, type MigrationSource, readAll, readingWith } from './migration-files.ts'
import { migrations } from './schema.ts'
import type { Transactions } from './transactions.ts'

export { type Migration, type MigrationSource, readAll }

interface Target {
  db: Database
  transactions: Transactions
}

// "portico" in ASCII. The lock lasts for a transaction, so it also holds behind a pooler.
const LOCK = sql`select pg_advisory_xact_lock(x'706f727469636f'::bigint)`

const OR_START_AFRESH =
  ' or, if this is only development data, stop the site and delete its DATA_DIR (.data)'

// "If not exists" needs CREATE on the database even when the schema is there.
const CREATE_HISTORY = `
  do $$ begin
    if to_regnamespace('portico') is null then create schema portico; end if;
  end $$;
  create table portico.migrations (
    owner text not null,
    name text not null,
    checksum text not null,
    applied_at timestamptz not null default now(),
    primary key (owner, name)
  )`

/** By SQLSTATE. */
const FIXES: Record<string, string> = {
  '42501': 'Grant that to the role in DATABASE_URL, and start again.',
  '25006': 'Give DATABASE_URL a server and a role that can write.',
  '55P04': 'Move "alter type … add value" into a migration of its own, before this one.',
}

export type AppliedMigration = Pick<typeof migrations.$inferSelect, 'owner' | 'name' | 'checksum'>

/** Applies what is pending, each file in a transaction of its own, and returns their paths. */
export async function migrate(target: Target, sources: MigrationSource[]): Promise<string[]> {
  return applyAll(target, pendingAfter(await readAll(sources), await appliedMigrations(target.db)))
}

export async function appliedMigrations(db: Database): Promise<AppliedMigration[]> {
  if (!(await hasHistory(db))) return []
  const { owner, name, checksum, appliedAt } = migrations
  return db.select({ owner, name, checksum }).from(migrations).orderBy(appliedAt, owner, name)
}

/** Throws when `applied` holds a migration that is not known, or not as it was. */
export function pendingAfter(
  known: Migration[],
  applied: AppliedMigration[],
  holder = 'database',
): Migration[] {
  const pending = new Set(known)
  for (const { owner, name, checksum } of applied) {
    const migration = known.find((each) => each.owner === owner && each.name === name)
    if (!migration) {
      const fix =
        owner === 'site'
          ? `Put the file back in db/migrations${OR_START_AFRESH}`
          : 'Upgrade Portico'
      throw new StorageError(
        `The ${holder} is newer than this code: it has had the migration ${name}, which is not here. ${fix}.`,
      )
    }
    const reading = readingWith(checksum, migration)
    if (!reading) {
      throw new StorageError(
        `${migration.path} was changed after it was applied. Undo the change, and put it in a new migration${OR_START_AFRESH}.`,
      )
    }
    // A restore runs it again, and must build what the backup's database had.
    Object.assign(migration, reading)
    pending.delete(migration)
  }
  return [...pending]
}

export async function applyAll(target: Target, pending: Migration[]): Promise<string[]> {
  for (const { refusal } of pending) if (refusal) throw refusal
  const applied: string[] = []
  for (const migration of pending) if (await apply(target, migration)) applied.push(migration.path)
  return applied
}

async function hasHistory(db: Database): Promise<boolean> {
  return (
    (await db.$count(sql`pg_tables`, sql`schemaname = 'portico' and tablename = 'migrations'`)) > 0
  )
}

function apply({ db, transactions }: Target, migration: Migration): Promise<boolean> {
  const { owner, name, path, text, checksum } = migration
  return transactions.run(async (connection) => {
    await db.execute(LOCK)
    if (!(await hasHistory(db))) await connection.script(CREATE_HISTORY).catch(refuseSchema)
    const isThisOne = and(eq(migrations.owner, owner), eq(migrations.name, name))
    // Another process may have applied it while this one waited for the lock.
    if (await db.$count(migrations, isThisOne)) return false
    if (controlsTransaction(text)) {
      throw new StorageError(
        `The migration ${path} has its own BEGIN or COMMIT, or the like. Remove them: each file already runs as one transaction.`,
      )
    }
    await connection.script(text).catch((error: unknown) => {
      const { message, code, meansUnavailable } = QueryError.from(error)
      const usualFix = meansUnavailable
        ? 'Check the database, and start again.'
        : 'Correct the file and start again.'
      throw new StorageError(
        `The migration ${path} failed and was rolled back: ${message}. ${FIXES[code] ?? usualFix}`,
        { cause: error },
      )
    })
    // A dump's opening SETs would otherwise stay on the connection, and break the site's queries.
    await connection.script(`reset all; set time zone 'UTC'; notify ${MIGRATED}`)
    await db.insert(migrations).values({ owner, name, checksum, appliedAt: sql`clock_timestamp()` })
    return true
  })
}

function refuseSchema(error: unknown): never {
  const { message, code } = QueryError.from(error)
  const fix =
    code === '42501'
      ? "Have the database's owner run: create schema portico authorization ROLE (or, if it is there: alter schema portico owner to ROLE), with the role in DATABASE_URL."
      : (FIXES[code] ?? 'Check DATABASE_URL.')
  throw new StorageError(`Cannot set up the schema "portico": ${message}. ${fix}`, { cause: error })
}

/** Looks past comments, strings and function bodies, where these words mean something else. */
function controlsTransaction(text: string): boolean {
  const bare = text.replace(/--.*|\/\*[\s\S]*?\*\/|'[^']*'|"[^"]*"|(\$\w*\$)[\s\S]*?\1/g, ' ')
  const statements = bare.replace(/\bbegin\s+atomic\b[\s\S]*?;\s*end\b/gi, ' ')
  return /(^|;)\s*(begin|start\s+transaction|commit|end|abort|rollback(?!(\s+\w+)?\s+to\b))\b/i.test(
    statements,
  )
}
