// Beside each generated migration, meta/ keeps the schema as that migration left it.
import { randomUUID } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { type DrizzleSnapshotJSON, generateDrizzleJson, generateMigration } from 'drizzle-kit/api'
import { is } from 'drizzle-orm'
import { getTableConfig, PgSchema, PgTable } from 'drizzle-orm/pg-core'
import { migrationNames } from '../../../db/migrate.ts'
import { SetupError } from '../../runtime/setup-error.ts'
import type { NewFiles } from '../new-files.ts'

const FOLDER = 'db/migrations'

/** The site's part of what its schema files export. The framework's tables are never in it. */
export function snapshotOf(modules: Record<string, unknown>[]): DrizzleSnapshotJSON {
  const isFrameworks = (value: unknown): boolean =>
    (is(value, PgTable) && getTableConfig(value).schema === 'portico') ||
    (is(value, PgSchema) && value.schemaName === 'portico')
  const exported = new Set(modules.flatMap((module) => Object.values(module)))
  return generateDrizzleJson(
    Object.fromEntries([...exported].filter((value) => !isFrameworks(value)).entries()),
  )
}

/** Hand-written migrations have none, and deleting a migration takes its snapshot out of use. */
export async function lastSnapshot(root: string): Promise<DrizzleSnapshotJSON> {
  const names = await migrationNames(join(root, FOLDER))
  const paths = names.map((name) => join(root, snapshotPath(name))).filter(existsSync)
  const read = (path: string): DrizzleSnapshotJSON => JSON.parse(readFileSync(path, 'utf8'))
  const snapshots = paths.map(read)
  // Two branches may each have added one. So each counts by what it changed from its own parent.
  return snapshots.reduce((merged, snapshot) => {
    const parent = snapshots.find(({ id }) => id === snapshot.prevId) ?? snapshotOf([])
    return { ...withChanges(merged, parent, snapshot), id: snapshot.id }
  }, snapshotOf([]))
}

function withChanges<T extends object>(base: T, before: object, after: object): T {
  const result = { ...base }
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const [kept, old, current] = [base, before, after].map((each): unknown =>
      Reflect.get(each, key),
    )
    if (isDeepStrictEqual(old, current)) continue
    if (current === undefined) Reflect.deleteProperty(result, key)
    else
      Reflect.set(
        result,
        key,
        isRecord(kept) && isRecord(old) && isRecord(current)
          ? withChanges(kept, old, current)
          : current,
      )
  }
  return result
}

function isRecord(value: unknown): value is object {
  return value instanceof Object && !Array.isArray(value)
}

export async function diffSnapshots(
  before: DrizzleSnapshotJSON,
  after: DrizzleSnapshotJSON,
): Promise<string[]> {
  const doubt =
    process.stdin.isTTY && process.stdout.isTTY ? undefined : possibleRename(before, after)
  if (doubt) {
    throw new SetupError(
      `${doubt}, which may be a rename. Run this in a terminal to be asked, or add and remove in two migrations.`,
    )
  }
  return generateMigration(before, after)
}

export async function migrationFiles(
  root: string,
  title: string,
  statements: string[],
  snapshot: DrizzleSnapshotJSON,
): Promise<NewFiles> {
  const numbers = (await migrationNames(join(root, FOLDER))).map(
    (name) => Number.parseInt(name, 10) || 0,
  )
  const lineage = { id: randomUUID(), prevId: (await lastSnapshot(root)).id }
  let number = Math.max(0, ...numbers)
  const nameOf = (): string => `${String(++number).padStart(4, '0')}_${title}.sql`
  let name = nameOf()
  while (existsSync(join(root, snapshotPath(name)))) name = nameOf()
  return {
    [snapshotPath(name)]: `${JSON.stringify({ ...snapshot, ...lineage }, null, 2)}\n`,
    [`${FOLDER}/${name}`]: `${statements.map((statement) => statement.trim()).join('\n\n')}\n`,
  }
}

function snapshotPath(migration: string): string {
  return `${FOLDER}/meta/${migration.replace(/sql$/, 'json')}`
}

/** drizzle-kit asks about each of these, and without a terminal nobody could answer. */
function possibleRename(
  before: DrizzleSnapshotJSON,
  after: DrizzleSnapshotJSON,
): string | undefined {
  const kinds = ['tables', 'enums', 'schemas', 'sequences', 'views', 'roles', 'policies'] as const
  const pairs: [object, object][] = [
    ...kinds.map((kind): [object, object] => [before[kind] ?? {}, after[kind] ?? {}]),
    ...Object.keys(before.tables).map((name): [object, object] => [
      before.tables[name]?.columns ?? {},
      after.tables[name]?.columns ?? {},
    ]),
  ]
  for (const [old, current] of pairs) {
    const gone = Object.keys(old).find((name) => !(name in current))
    const come = Object.keys(current).find((name) => !(name in old))
    if (gone && come) return `"${gone}" is gone and "${come}" is new`
  }
  return undefined
}
