import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { is, sql } from 'drizzle-orm'
import { getTableConfig, PgTable } from 'drizzle-orm/pg-core'
import type { Database } from '../../../db/drizzle.ts'
import { appliedMigrations, pendingAfter, readAll } from '../../../db/migrate.ts'
import * as framework from '../../../db/schema.ts'
import { PasswordStore } from '../../accounts/hashing/store.ts'
import { migrationSources, openDatabase } from '../../portal/database.ts'
import type { Setup } from '../../portal/options.ts'
import { importSchema } from '../../portal/site-schema.ts'
import { consoleLog } from '../console-log.ts'
import { type Finding, ok, when } from '../../shared/finding.ts'
import { examineSecret } from './secret.ts'

const MOST_CLOCK_DRIFT_SECONDS = 30
/** Without these, two accounts could share a name. */
const VITAL_CONSTRAINTS = ['users_username_unique', 'users_email_unique', 'users_name_is_own_email']

/** Only reads. */
export async function examineDatabase(setup: Setup): Promise<Finding[]> {
  const { databaseUrl, dataFolder } = setup.environment
  if (!databaseUrl && !existsSync(join(dataFolder, 'db'))) {
    return when(
      true,
      'warning',
      `There is no database in ${dataFolder} yet.`,
      'Start the site, or run "portico db migrate".',
    )
  }
  const { db, close } = await openDatabase(setup, consoleLog('warn'), true)
  try {
    const pending = pendingAfter(
      await readAll(migrationSources(setup.root)),
      await appliedMigrations(db),
    )
    if (pending.length > 0) {
      const text = `These migrations are pending: ${pending.map(({ name }) => name).join(', ')}.`
      return when(true, 'warning', text, 'Start the site, or run "portico db migrate".')
    }
    const damage = await examineStructure(db, setup.root)
    if (damage.length > 0) return damage
    return [
      ok('The database is migrated, and has the structure that the code expects.'),
      ...(await examineContents(db)),
      ...(await examineSecret(db, setup.environment)),
    ]
  } finally {
    await close()
  }
}

async function examineStructure(db: Database, root: string): Promise<Finding[]> {
  const rows = await db.execute<{ name: string }>(sql`
    select table_schema || '.' || table_name || '.' || column_name as name from information_schema.columns
    union all select conname from pg_constraint where connamespace = 'portico'::regnamespace`)
  const present = new Set(rows.map(({ name }) => name))
  const absent = (names: string[]): string =>
    [...new Set(names)].filter((name) => !present.has(name)).join(', ')
  const own = absent([...columnsOf([framework]), ...VITAL_CONSTRAINTS])
  const sites = absent(
    columnsOf(await importSchema(root)).filter((name) => !name.startsWith('portico.')),
  )
  return [
    ...when(
      own,
      'error',
      `The framework's tables lack ${own}.`,
      'Undo the change that was made by hand, or restore a backup.',
    ),
    ...when(
      sites,
      'error',
      `The database lacks ${sites}.`,
      'Run "portico db generate", then "portico db migrate".',
    ),
  ]
}

function columnsOf(modules: object[]): string[] {
  const tables = modules
    .flatMap((module) => Object.values(module))
    .filter((value) => is(value, PgTable))
  return tables
    .map(getTableConfig)
    .flatMap(({ schema = 'public', name, columns }) =>
      columns.map((column) => `${schema}.${name}.${column.name}`),
    )
}

async function examineContents(db: Database): Promise<Finding[]> {
  const [facts] = await db.execute<{
    admins: number
    failed: number
    now: number
  }>(sql`
    select date_part('epoch', now()) as now,
      (select count(*) from portico.memberships join portico.users on id = user_id where group_name = 'admin' and status = 'active') as admins,
      (select count(*) from portico.outbox where status = 'failed') as failed`)
  if (!facts) return []
  const drift = Math.round(Math.abs(facts.now - Date.now() / 1000))
  const oldHashes = await new PasswordStore(db).countOld()
  return [
    ...when(
      facts.admins === 0,
      'warning',
      'The site has no administrator.',
      'Run "portico user add NAME --group admin --password-stdin".',
    ),
    ...when(
      facts.failed,
      'warning',
      `Mails that could not be delivered: ${facts.failed}.`,
      'See why, and retry them, under Admin, Mail.',
    ),
    ...when(
      oldHashes,
      'warning',
      `Imported passwords that still have their old hash: ${oldHashes}.`,
      'Each is replaced when its owner logs on. Remove the accounts that nobody uses.',
    ),
    ...when(
      drift > MOST_CLOCK_DRIFT_SECONDS,
      'warning',
      `This machine's clock and the database's differ by ${drift} seconds.`,
      'Run NTP on both.',
    ),
  ]
}
