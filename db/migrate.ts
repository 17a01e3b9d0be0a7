import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { readdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { and, eq, sql } from 'drizzle-orm'
import type { Database } from './drizzle.ts'
import { QueryError, StorageError } from './errors.ts'
import { migrations } from './schema.ts'
import type { Transactions } from './transactions.ts'

/** A folder of `*.sql` files, applied in the order of their names, with a history of its own. */
export interface MigrationSource {
  owner: 'portico' | 'site'
  folder: string
}

export interface Migration {
  owner: MigrationSource['owner']
  name: string
  path: string
  text: string
  checksum: string
}

interface Target {
  db: Database
  transactions: Transactions
}

// "portico" in ASCII. The lock lasts for a transaction, so it also holds behind a pooler.
const LOCK = sql`select pg_advisory_xact_lock(x'706f727469636f'::bigint)`

const OR_START_AFRESH =
  ' or, if this is only development data, stop the site and delete its DATA_DIR (.data)'

const CREATE_HISTORY = `
  create schema if not exists portico;
  create table portico.migrations (
    owner text not null,
    name text not null,
    checksum text not null,
    applied_at timestamptz not null default now(),
    primary key (owner, name)
  )`

export type AppliedMigration = Pick<typeof migrations.$inferSelect, 'owner' | 'name' | 'checksum'>

/** Applies what is pending, each file in a transaction of its own, and returns their paths. */
export async function migrate(target: Target, sources: MigrationSource[]): Promise<string[]> {
  return applyAll(target, pendingAfter(await readAll(sources), await appliedMigrations(target.db)))
}

export async function readAll(sources: MigrationSource[]): Promise<Migration[]> {
  const all = (await Promise.all(sources.map(readMigrations))).flat()
  // `dev` sees a file as soon as an editor creates it, and an applied one can never be changed.
  return all.filter(({ text }) => text.replace(/--.*/g, '').trim())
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
    if (migration.checksum !== checksum) {
      throw new StorageError(
        `${migration.path} was changed after it was applied. Undo the change, and put it in a new migration${OR_START_AFRESH}.`,
      )
    }
    pending.delete(migration)
  }
  return [...pending]
}

export async function applyAll(target: Target, pending: Migration[]): Promise<string[]> {
  const applied: string[] = []
  for (const migration of pending) if (await apply(target, migration)) applied.push(migration.path)
  return applied
}

/** The names of a folder's migrations, in the order that they run in. */
export async function migrationNames(folder: string): Promise<string[]> {
  const files = existsSync(folder) ? await readdir(folder) : []
  const names = files.filter((name) => name.endsWith('.sql') && !name.startsWith('.'))
  return names.sort(new Intl.Collator('en', { numeric: true }).compare)
}

async function readMigrations({ owner, folder }: MigrationSource): Promise<Migration[]> {
  const names = await migrationNames(folder)
  return Promise.all(
    names.map(async (name) => {
      const path = join(folder, name)
      // Editors and Git on Windows add a byte-order mark or change line ends; neither is an edit.
      const text = new TextDecoder().decode(await readFile(path)).replaceAll('\r\n', '\n')
      return { owner, name, path, text, checksum: createHash('sha256').update(text).digest('hex') }
    }),
  )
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
    if (!(await hasHistory(db))) await connection.script(CREATE_HISTORY)
    const isThisOne = and(eq(migrations.owner, owner), eq(migrations.name, name))
    // Another process may have applied it while this one waited for the lock.
    if (await db.$count(migrations, isThisOne)) return false
    if (controlsTransaction(text)) {
      throw new StorageError(
        `The migration ${path} has its own BEGIN or COMMIT, or the like. Remove them: each file already runs as one transaction.`,
      )
    }
    await connection.script(text).catch((error: unknown) => {
      throw new StorageError(
        `The migration ${path} failed and was rolled back: ${QueryError.from(error).message}. Correct the file and start again.`,
        { cause: error },
      )
    })
    // A dump's opening SETs would otherwise stay on the connection, and break the site's queries.
    await connection.script(`reset all; set time zone 'UTC'`)
    await db.insert(migrations).values({ owner, name, checksum, appliedAt: sql`clock_timestamp()` })
    return true
  })
}

/** Looks past comments, strings and function bodies, where these words mean something else. */
function controlsTransaction(text: string): boolean {
  const bare = text.replace(/--.*|\/\*[\s\S]*?\*\/|'[^']*'|"[^"]*"|(\$\w*\$)[\s\S]*?\1/g, ' ')
  const statements = bare.replace(/\bbegin\s+atomic\b[\s\S]*?;\s*end\b/gi, ' ')
  return /(^|;)\s*(begin|start\s+transaction|commit|end|abort|rollback(?!(\s+\w+)?\s+to\b))\b/i.test(
    statements,
  )
}
