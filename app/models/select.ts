import { type SQL, sql } from 'drizzle-orm'
import { type PgColumn, PgDialect } from 'drizzle-orm/pg-core'
import { type Answer, allOf } from '../access/row-rules.ts'
import type { Slice } from '../shared/slice.ts'
import { HttpError } from '../web/http-errors.ts'
import type { Access } from './access.ts'
import { type Order, orderBy } from './criteria.ts'
import { type Field, isRelation } from './field.ts'
import type { AnyRow } from './options.ts'
import { targetOf, titleAt } from './relations.ts'

const names = new WeakMap<PgColumn, string>()

export interface Selection extends Slice {
  where?: Answer
  order?: Order
  /** By default all that the asker may see. */
  fields?: Field[]
  /** Whether the titles of related rows are wanted. */
  hasTitles?: boolean
  /** Further values for each row, by name. */
  extras?: Record<string, Answer>
}

export interface Found {
  row: AnyRow
  /** By field. Null for a row that may not be seen. */
  titles: Record<string, string | null>
  extras: Record<string, unknown>
}

/** The one query by which rows are read. */
export async function selectRows(access: Access, selection: Selection): Promise<Found[]> {
  const { definition, asker } = access
  const { where, order, fields = access.fields, hasTitles, extras = {}, limit, offset } = selection
  if ([limit ?? 0, offset ?? 0].some((each) => !Number.isSafeInteger(each) || each < 0))
    throw new TypeError('A limit or an offset must be a whole number, 0 or more.')
  const related = fields.filter(
    (field) => isRelation(field) && (hasTitles || field === definition.title),
  )
  const asked = Object.entries(extras).filter(([, value]) => typeof value !== 'boolean')
  const columns: [string, PgColumn][] = [
    ['id', definition.table.id],
    ...fields.map(({ key, column }): [string, PgColumn] => [key, column]),
  ]
  const statement = sql`select ${sql.raw(columns.map(([, column], at) => `${nameOf(column)} as c${at}`).join(', '))}`
  for (const [at, field] of related.entries())
    statement.append(
      sql`, ${titleAt(field.column, targetOf(field, asker))} as ${sql.raw(`t${at}`)}`,
    )
  for (const [at, [, value]] of asked.entries())
    statement.append(sql`, ${value} as ${sql.raw(`x${at}`)}`)
  statement.append(sql` from ${definition.table} where ${allOf(access.allows('read'), where)}`)
  if (order) statement.append(sql` order by ${sql.join(orderBy(access, order), sql`, `)}`)
  if (limit !== undefined) statement.append(sql.raw(` limit ${limit}`))
  if (offset) statement.append(sql` offset ${offset}`)

  return (await asker.services.db.execute<AnyRow>(statement)).map((values) => {
    const found: Found = { row: {}, titles: {}, extras: { ...extras } }
    for (const [at, [key, column]] of columns.entries()) {
      const value = values[`c${at}`]
      found.row[key] = value === null ? null : column.mapFromDriverValue(value)
    }
    for (const [at, { key }] of related.entries())
      found.titles[key] = values[`t${at}`]?.toString() ?? null
    for (const [at, [name]] of asked.entries()) found.extras[name] = values[`x${at}`]
    return found
  })
}

/** Written once for each column. Drizzle's select would write and inspect them for each query and row. */
function nameOf(column: PgColumn): string {
  const name = names.get(column) ?? new PgDialect().sqlToQuery(sql`${column}`).sql
  names.set(column, name)
  return name
}

/** A row that is not theirs is as missing as one that never was. */
export async function findRow(
  access: Access,
  id: unknown,
  selection: Selection = {},
): Promise<Found> {
  const [found] = await selectRows(access, {
    ...selection,
    where: allOf(access.hasId(id), selection.where),
  })
  if (!found) throw missing(access)
  return found
}

export function missing({ definition, asker }: Access): HttpError {
  const reader = asker.isUnrestricted ? '' : ` that ${asker.user} may read`
  return new HttpError(404, `"${definition.name}" has no such row${reader}.`)
}

/** With `atMost`, it stops counting there. */
export async function countRows(access: Access, where?: Answer, atMost?: number): Promise<number> {
  const [row] = await access.asker.services.db.execute<{ count: number }>(
    sql`select ${countOf(access, where, atMost)} as count`,
  )
  return row?.count ?? 0
}

export function countOf(access: Access, where?: Answer, atMost?: number): SQL {
  const rows = sql`select from ${access.definition.table} where ${allOf(access.allows('read'), where)} limit ${atMost ?? null}`
  return sql`(select count(*) from (${rows}) as rows)`
}

/** Every row, a batch at a time. Each starts where the last ended, so none holds a connection or skips rows. */
export async function* inBatches(
  access: Access,
  selection: Selection & { order: Order },
  size: number,
): AsyncGenerator<Found[]> {
  const { by, isDescending } = selection.order
  const { id } = access.definition.table
  const beyond = sql.raw(isDescending ? '<' : '>')
  // PostgreSQL sorts null after every value, and compares it with none.
  const stages = by ? [sql`${by} is not null`, sql`${by} is null`] : [undefined]
  const extras = by && { value: sql`${by}::text`, type: sql`pg_typeof(${by})::text` }
  for (const stage of isDescending ? stages.reverse() : stages) {
    let after: SQL | undefined
    for (;;) {
      const batch = await selectRows(access, {
        ...selection,
        where: allOf(selection.where, stage, after),
        extras,
        limit: size,
      })
      yield batch
      const last = batch[size - 1]
      if (!last) break
      const { value, type } = last.extras
      const lastId = sql.param(last.row.id, id)
      after =
        typeof value === 'string'
          ? sql`(${by}, ${id}) ${beyond} (${value}::text::${sql.raw(type === 'character' ? 'bpchar' : String(type))}, ${lastId})`
          : sql`${id} ${beyond} ${lastId}`
    }
  }
}
