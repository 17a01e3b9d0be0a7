import type { SiteContext } from '../api/services-of.ts'
import { Asker } from './asker.ts'
import { Definition } from './definition.ts'
import type {
  AnyModel,
  AnyOptions,
  AnyRow,
  FieldsFor,
  ModelOptions,
  ModelTable,
  OnlyColumns,
  RowOf,
  ValuesOf,
} from './options.ts'
import type { Rows } from './rows.ts'
import { ScopedRows } from './scoped-rows.ts'

/**
 * What `model` returns.
 *
 * @example
 * const open = await Tickets.for(this).list({ where: eq(tickets.status, 'open') })
 */
export interface Model<Row = AnyRow, Values = AnyRow> extends AnyModel {
  /** Its rows, on behalf of an action's user, or of whoever a model's hook is running for. */
  for(context: SiteContext): Rows<Row, Values>
}

/**
 * Says once what a table's columns mean, and who may touch which rows.
 *
 * @example
 * export const Tasks = model(tasks, {
 *   fields: { title: {}, body: { type: 'markdown' }, done: {} },
 *   owner: 'ownerId',
 *   read: ownedBy(tasks.ownerId),
 *   write: ownedBy(tasks.ownerId),
 * })
 */
export function model<Table extends ModelTable, Fields extends FieldsFor<Table['$inferSelect']>>(
  table: Table,
  options: ModelOptions<Table['$inferSelect'], Fields & OnlyColumns<Table['$inferSelect'], Fields>>,
): Model<RowOf<Table['$inferSelect'], Fields>, ValuesOf<Table['$inferSelect']>>
export function model(table: ModelTable, options: AnyOptions): Model<AnyRow, AnyRow> {
  const definition = new Definition(table, options)
  const declared: Model = { table, for: (context) => new ScopedRows(definition, Asker.of(context)) }
  definition.register(declared)
  return declared
}
