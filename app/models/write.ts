// Each write is one transaction: the rule before, the checks, the hooks, the rule after, the files and the history.

import { eq, sql } from 'drizzle-orm'
import { allOf } from '../access/row-rules.ts'
import { record } from '../accounts/audit/record.ts'
import { HttpError } from '../web/http-errors.ts'
import { reject } from '../web/request/validation.ts'
import type { Access } from './access.ts'
import { followRow, storeAttachments } from './attachments.ts'
import { explainRefusals } from './constraints.ts'
import { forgetChanges, recordChange } from './history.ts'
import { runBeforeSave, runHook } from './hooks.ts'
import type { AnyRow } from './options.ts'
import { missing } from './select.ts'
import { checkValues, type Given } from './values.ts'

export function createRow(access: Access, given: Given): Promise<AnyRow> {
  const { definition, asker } = access
  const { owner, hooks } = definition.options
  return inTransaction(access, async () => {
    requireCreate(access)
    const values = await checkValues(access, given, undefined)
    if (owner && !asker.user.isAnonymous) values[owner] ??= asker.user.id
    await prepare(access, values, undefined)
    requireColumns(access, values)
    const [row = {}] = await asker.services.db.insert(definition.table).values(values).returning()
    await conclude(access, undefined, row)
    await runHook(access, hooks?.afterCreate?.bind(hooks), { row })
    return access.visiblePart(row)
  })
}

/** `read` is asked once the row is held, so that what it finds there is still true when it is written. */
export function updateRow(
  access: Access,
  id: unknown,
  read: (before: AnyRow) => Given,
): Promise<AnyRow> {
  const { definition, asker } = access
  const { table, options } = definition
  return inTransaction(access, async () => {
    const before = await lockRow(access, id, 'update')
    const values = await checkValues(access, read(before), before)
    if (Object.keys(values).length === 0) return access.visiblePart(before)
    await prepare(access, values, before)
    if (Object.values(values).every((value) => value === undefined))
      return access.visiblePart(before)
    const [row = {}] = await asker.services.db
      .update(table)
      .set(values)
      .where(eq(table.id, before.id))
      .returning()
    await conclude(access, before, row)
    await runHook(access, options.hooks?.afterUpdate?.bind(options.hooks), { row, before })
    return access.visiblePart(row)
  })
}

export function deleteRow(access: Access, id: unknown): Promise<void> {
  const { definition, asker } = access
  const { table, options, name } = definition
  return inTransaction(access, async () => {
    const row = await lockRow(access, id, 'delete')
    await runHook(access, options.hooks?.beforeDelete?.bind(options.hooks), { row })
    await asker.services.db.delete(table).where(eq(table.id, row.id))
    await followRow(access, row, undefined)
    if (!options.history) return
    await forgetChanges(access, row)
    await record(asker.scope, 'row.delete', undefined, { table: name, id: String(row.id) })
  })
}

export function requireCreate(access: Access): void {
  if (access.allows('create') === false) throw forbidden(access, 'create a row')
}

/** The whole row, which is held until the transaction ends. */
export async function lockRow(
  access: Access,
  id: unknown,
  operation: 'update' | 'delete',
  allowed = access.where(operation),
): Promise<AnyRow> {
  const { table, columns } = access.definition
  const [found] = await access.asker.services.db
    .select({ row: columns, isAllowed: sql<boolean | null>`${allowed}` })
    .from(table)
    .where(allOf(access.hasId(id), access.allows('read')))
    .for(operation === 'update' ? 'no key update' : 'update')
  if (!found) throw missing(access)
  if (!found.isAllowed) throw forbidden(access, `${operation} this row`)
  return found.row
}

export function forbidden({ definition, asker }: Access, what: string): HttpError {
  return new HttpError(
    403,
    `No rule of the model of "${definition.name}" lets ${asker.user} ${what}.`,
  )
}

function inTransaction<T>(access: Access, work: () => Promise<T>): Promise<T> {
  const { db, transactions } = access.asker.services
  return explainRefusals(
    access,
    transactions.repeating(() => db.transaction(work)),
  )
}

async function prepare(access: Access, values: AnyRow, before: AnyRow | undefined): Promise<void> {
  const { fields, options } = access.definition
  const storeFiles = async (): Promise<void> => {
    for (const { key, files } of fields)
      if (files && key in values)
        values[key] = await storeAttachments(access.asker, files, values[key])
  }
  await storeFiles()
  if (!options.hooks?.beforeSave) return
  await runBeforeSave(access, values, before)
  // The hook may have added one.
  await storeFiles()
}

/** A write must not put a row where its writer could not have touched it. */
async function conclude(access: Access, before: AnyRow | undefined, row: AnyRow): Promise<void> {
  const { definition, asker } = access
  const { table } = definition
  const answer = access.allows(before ? 'update' : 'create')
  if (
    answer !== true &&
    (await asker.services.db.$count(table, allOf(eq(table.id, row.id), answer))) === 0
  )
    reject(asker.language.t('You are not allowed to save it with these values.'))
  await followRow(access, before, row)
  await recordChange(access, before, row)
}

function requireColumns({ definition, asker }: Access, values: AnyRow): void {
  for (const [key, column] of Object.entries(definition.columns)) {
    if (!column.notNull || column.hasDefault || column.generated || (values[key] ?? null) !== null)
      continue
    definition.refuse(
      `nothing gives the column "${key}" a value when ${asker.user} creates a row. Make it a field that they may set, or the "owner", give it a default, or set it in beforeSave.`,
    )
  }
}
