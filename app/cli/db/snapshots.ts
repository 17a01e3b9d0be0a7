// Beside each generated migration, meta/ keeps the schema as that migration left it.
import { randomUUID } from 'node:crypto'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import type { DrizzleSnapshotJSON } from 'drizzle-kit/api'
import { z } from 'zod'
import { FileError } from '../../../db/files/read-text.ts'
import { migrationNames } from '../../../db/migration-files.ts'
import { readJsonObject } from '../../shared/files/read-json.ts'
import type { NewFiles } from '../new-files.ts'
import { snapshotOf } from './drizzle-kit.ts'

const FOLDER = 'db/migrations'
const ADDS_ENUM_VALUE = /^(\s*ALTER TYPE .*? ADD VALUE) /

// drizzle-kit checks the rest.
const outline = z.object({
  version: z.string(),
  dialect: z.string(),
  id: z.string(),
  prevId: z.string(),
  tables: z.record(z.string(), z.object({ columns: z.object({}) })),
})

/** Hand-written migrations have none, and deleting a migration takes its snapshot out of use. */
export async function snapshotPaths(root: string): Promise<string[]> {
  const names = await migrationNames(join(root, FOLDER))
  return names.map((name) => join(root, snapshotPath(name))).filter(existsSync)
}

export async function lastSnapshot(root: string): Promise<DrizzleSnapshotJSON> {
  const snapshots = (await snapshotPaths(root)).map(readSnapshot)
  // Two branches may each have added one. So each counts by what it changed from its own parent.
  return snapshots.reduce((merged, snapshot) => {
    const parent = snapshots.find(({ id }) => id === snapshot.prevId) ?? snapshotOf([])
    return { ...withChanges(merged, parent, snapshot), id: snapshot.id }
  }, snapshotOf([]))
}

function readSnapshot(path: string): DrizzleSnapshotJSON {
  const snapshot = readJsonObject(path)
  if (outline.safeParse(snapshot).success) return snapshot
  throw new FileError(
    path,
    'This is not a snapshot of a schema. Take it back from version control.',
  )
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
  const nextName = (words: string): string => {
    const name = `${String(++number).padStart(4, '0')}_${words}.sql`
    return existsSync(join(root, snapshotPath(name))) ? nextName(words) : name
  }
  // PostgreSQL cannot use an enum's new value in the transaction that adds it.
  const end = statements.findLastIndex((statement) => ADDS_ENUM_VALUE.test(statement)) + 1
  const early = end < statements.length ? statements.slice(0, end) : []
  const files: NewFiles =
    early.length > 0 ? { [`${FOLDER}/${nextName(`${title}_enums`)}`]: sqlOf(early) } : {}
  const name = nextName(title)
  return {
    ...files,
    [snapshotPath(name)]: `${JSON.stringify({ ...snapshot, ...lineage }, null, 2)}\n`,
    [`${FOLDER}/${name}`]: sqlOf(statements.slice(early.length)),
  }
}

/** The first of two files may have run when the second is deleted and generated again. */
function sqlOf(statements: string[]): string {
  const repeatable = statements.map((each) => each.replace(ADDS_ENUM_VALUE, '$1 IF NOT EXISTS '))
  return `${repeatable.map((statement) => statement.trim()).join('\n\n')}\n`
}

function snapshotPath(migration: string): string {
  return `${FOLDER}/meta/${migration.replace(/sql$/, 'json')}`
}
