import { isDeepStrictEqual } from 'node:util'
import { and, desc, eq, or, type SQL, sql } from 'drizzle-orm'
import { users } from '../../db/schema.ts'
import type { Slice } from '../shared/slice.ts'
import type { Access } from './access.ts'
import type { Field } from './field.ts'
import type { AnyRow } from './options.ts'
import { rowChanges } from './tables.ts'

/** One write to a row. */
export interface RowChange {
  at: Date
  /** A user name. Null for a job, a script, a visitor, or an account that is gone. */
  by: string | null
  isCreation: boolean
  /** By field. A creation has none. */
  changes: Record<string, { from: unknown; to: unknown }>
}

export async function recordChange(
  access: Access,
  before: AnyRow | undefined,
  row: AnyRow,
): Promise<void> {
  const { definition, asker } = access
  if (!definition.options.history) return
  const { db, clock } = asker.services
  const changed = definition.fields.filter(
    ({ key, column }) => before && !column.onUpdateFn && !isDeepStrictEqual(before[key], row[key]),
  )
  if (before && changed.length === 0) return
  // An id can come round again, as after a truncate.
  if (!before) await forgetChanges(access, row)
  await db.insert(rowChanges).values({
    tableName: definition.name,
    rowId: String(row.id),
    at: clock(),
    actorId: asker.actor.id || null,
    isCreation: !before,
    changes: Object.fromEntries(
      changed.map(({ key }) => [key, [toJson(before?.[key]), toJson(row[key])]]),
    ),
  })
}

export async function forgetChanges(access: Access, row: AnyRow): Promise<void> {
  await access.asker.services.db.delete(rowChanges).where(isAbout(access, row))
}

export function maySeeHistory(access: Access): boolean {
  const { history = false } = access.definition.options
  return typeof history === 'boolean' ? history : access.passes(history)
}

/** The newest first, for a row that has been found. A change of hidden fields alone leaves no trace. */
export async function changesOf(
  access: Access,
  row: AnyRow,
  { limit = 50, offset = 0 }: Slice,
): Promise<RowChange[]> {
  if (!maySeeHistory(access)) return []
  const isVisible = or(
    eq(rowChanges.isCreation, true),
    ...access.fields.map(({ key }) => sql`${rowChanges.changes} ? ${key}`),
  )
  const { at, isCreation, changes } = rowChanges
  const entries = await access.asker.services.db
    .select({ at, by: users.username, isCreation, changes })
    .from(rowChanges)
    .leftJoin(users, eq(users.id, rowChanges.actorId))
    .where(and(isAbout(access, row), isVisible))
    .orderBy(desc(rowChanges.id))
    .limit(limit)
    .offset(offset)
  // Who made a row is who owns it.
  const { fields, options } = access.definition
  const hidesOwner = fields.some(
    (field) => field.key === options.owner && !access.fields.includes(field),
  )
  return entries.map((entry) => {
    const visible = access.fields.flatMap((field) => {
      const [from, to] = entry.changes[field.key]?.map((value) => fromJson(field, value)) ?? []
      return from === undefined ? [] : [[field.key, { from, to }]]
    })
    return { ...entry, by: hidesOwner ? null : entry.by, changes: Object.fromEntries(visible) }
  })
}

function isAbout({ definition }: Access, row: AnyRow): SQL | undefined {
  return and(eq(rowChanges.tableName, definition.name), eq(rowChanges.rowId, String(row.id)))
}

export function toJson(value: unknown): unknown {
  return typeof value === 'bigint' ? String(value) : (value ?? null)
}

function fromJson({ column }: Field, value: unknown): unknown {
  if (typeof value !== 'string') return value
  if (column.dataType === 'date') return new Date(value)
  return column.dataType === 'bigint' && /^-?\d+$/.test(value) ? BigInt(value) : value
}
