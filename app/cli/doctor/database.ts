import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { is, sql } from 'drizzle-orm'
import { getTableConfig, PgTable } from 'drizzle-orm/pg-core'
import type { Database } from '../../../db/drizzle.ts'
import { appliedMigrations, pendingAfter, readAll } from '../../../db/migrate.ts'
import { VITAL_CONSTRAINTS } from '../../accounts/users/maintenance.ts'
import { discoverJobs } from '../../jobs/discover.ts'
import { examineJobs } from '../../jobs/maintenance.ts'
import { migrationSources, openDatabase } from '../../portal/database.ts'
import type { Setup } from '../../portal/options.ts'
import { dataChecks, tables } from '../../portal/registry.ts'
import { importSchema } from '../../portal/site-schema.ts'
import { type Finding, ok, warnIf, when } from '../../shared/finding.ts'
import { consoleLog } from '../console-log.ts'
import { examineSecret } from './secret.ts'

const MAX_CLOCK_DRIFT_SECONDS = 30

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
      ...(await Promise.all([...dataChecks, examineClock].map((check) => check(db)))).flat(),
      // A job that does not load has been reported with the site.
      ...(await discoverJobs(setup.root, setup.config).then(
        (kinds) => examineJobs(db, kinds),
        () => [],
      )),
      ...(await examineSecret(db, setup.environment)),
    ]
  } finally {
    await close()
  }
}

async function examineStructure(db: Database, root: string): Promise<Finding[]> {
  const rows = await db.execute<{ name: string }>(sql`
    select table_schema || '.' || table_name || '.' || column_name as name from information_schema.columns
    union all select relname || '.' || attname from pg_class c join pg_attribute on attrelid = c.oid
      where pg_table_is_visible(c.oid) and not attisdropped
    union all select conname from pg_constraint where connamespace = 'portico'::regnamespace`)
  const present = new Set(rows.map(({ name }) => name))
  const absent = (names: string[]): string =>
    [...new Set(names)].filter((name) => !present.has(name)).join(', ')
  const own = absent([...columnsOf([tables]), ...VITAL_CONSTRAINTS])
  const modules = await importSchema(root)
  const sites = absent(columnsOf(modules).filter((name) => !name.startsWith('portico.')))
  const hidden = await examineSearchPath(db, tablesOf(modules))
  if (hidden.length > 0) return hidden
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

type TableConfig = ReturnType<typeof getTableConfig>

/** A query names a table without a schema unless the code gives one, and then the search path decides. */
async function examineSearchPath(db: Database, wanted: TableConfig[]): Promise<Finding[]> {
  const rows = await db.execute<{ schema: string; name: string }>(sql`
    select relnamespace::regnamespace::text as schema, relname as name from pg_class
    where relkind in ('r', 'p') and to_regclass(quote_ident(relname)) is null
      and relnamespace::regnamespace::text !~ '^(portico$|pg_|information_schema$)' order by 1, 2`)
  const hidden = rows.filter((row) =>
    wanted.some(({ schema, name }) => !schema && name === row.name),
  )
  const path = [...new Set(hidden.map(({ schema }) => schema))].join(',')
  return when(
    path,
    'error',
    `The search path does not lead to ${hidden.map(({ schema, name }) => `${schema}.${name}`).join(', ')}.`,
    `Put options=${encodeURIComponent(`-csearch_path=${path}`)} in DATABASE_URL, or move each with "alter table … set schema". If they are not this site's, run "portico db generate".`,
  )
}

function tablesOf(modules: object[]): TableConfig[] {
  return modules
    .flatMap((module) => Object.values(module))
    .filter((value) => is(value, PgTable))
    .map(getTableConfig)
}

function columnsOf(modules: object[]): string[] {
  return tablesOf(modules).flatMap(({ schema, name, columns }) =>
    columns.map((column) => `${schema ? `${schema}.` : ''}${name}.${column.name}`),
  )
}

async function examineClock(db: Database): Promise<Finding[]> {
  const [row] = await db.execute<{ now: number }>(sql`select date_part('epoch', now()) as now`)
  const drift = Math.round(Math.abs((row?.now ?? 0) - Date.now() / 1000))
  return warnIf(
    drift > MAX_CLOCK_DRIFT_SECONDS,
    `This machine's clock and the database's differ by ${drift} seconds.`,
    'Run NTP on both.',
  )
}
