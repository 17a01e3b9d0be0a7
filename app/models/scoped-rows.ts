import { is, SQL } from 'drizzle-orm'
import { allOf } from '../access/row-rules.ts'
import type { User } from '../accounts/users/user.ts'
import type { Slice } from '../shared/slice.ts'
import { Access } from './access.ts'
import type { Asker } from './asker.ts'
import { orderOf, searchFor } from './criteria.ts'
import type { Definition } from './definition.ts'
import { SentForm } from './form.ts'
import { changesOf, type RowChange } from './history.ts'
import type { AnyRow } from './options.ts'
import type { RowFilter, RowId, Rows } from './rows.ts'
import { countRows, findRow, selectRows } from './select.ts'
import { checkValues } from './values.ts'
import { createRow, deleteRow, lockRow, requireCreate, updateRow } from './write.ts'

type Existing = 'read' | 'update' | 'delete'

export class ScopedRows implements Rows<AnyRow, AnyRow> {
  constructor(
    private readonly definition: Definition,
    private readonly asker: Asker,
  ) {}

  find(id: RowId): Promise<AnyRow> {
    return this.#run(async (access) => (await findRow(access, id)).row)
  }

  list({
    sort,
    limit,
    offset,
    ...filter
  }: RowFilter & Slice & { sort?: string } = {}): Promise<AnyRow[]> {
    return this.#run(async (access) => {
      const found = await selectRows(access, {
        where: conditionOf(access, filter),
        order: orderOf(access, sort),
        limit,
        offset,
      })
      return found.map(({ row }) => row)
    })
  }

  count(filter: RowFilter = {}): Promise<number> {
    return this.#run((access) => countRows(access, conditionOf(access, filter)))
  }

  create(values: AnyRow): Promise<AnyRow> {
    return this.#run((access) => createRow(access, { values }))
  }

  update(id: RowId, values: AnyRow): Promise<AnyRow> {
    return this.#run((access) => updateRow(access, id, () => ({ values })))
  }

  delete(id: RowId): Promise<void> {
    return this.#run((access) => deleteRow(access, id))
  }

  saveForm(id: RowId = '', values: AnyRow = {}): Promise<AnyRow> {
    return this.#run(async (access) => {
      if (access.fields.some(({ files }) => files)) await permit(access, id)
      const form = await SentForm.receive(access, id === '', values)
      return id === ''
        ? createRow(access, form.read(undefined))
        : updateRow(access, id, (before) => form.read(before))
    })
  }

  validateForm(id: RowId = ''): Promise<AnyRow> {
    return this.#run(async (access) => {
      const before = await permit(access, id)
      return checkValues(access, (await SentForm.receive(access, !before)).read(before), before)
    })
  }

  can(operation: Existing, id: RowId): Promise<boolean> {
    return this.#run(
      async (access) =>
        (await countRows(access, allOf(access.hasId(id), access.allows(operation)))) > 0,
    )
  }

  where(operation: Existing = 'read'): SQL {
    return new Access(this.definition, this.asker).where(operation)
  }

  history(id: RowId, slice: Slice = {}): Promise<RowChange[]> {
    return this.#run(async (access) =>
      changesOf(access, (await findRow(access, id, { fields: [] })).row, slice),
    )
  }

  as(user: User): ScopedRows {
    if (typeof user?.id !== 'number')
      throw new TypeError('as() needs a user, such as accounts.find gives.')
    return new ScopedRows(this.definition, this.asker.with({ user, isUnrestricted: false }))
  }

  unrestricted(): ScopedRows {
    return new ScopedRows(this.definition, this.asker.with({ isUnrestricted: true }))
  }

  #run<T>(work: (access: Access) => Promise<T>): Promise<T> {
    return this.asker.watch((async () => work(new Access(this.definition, this.asker)))())
  }
}

export function conditionOf(access: Access, filter: RowFilter): SQL {
  // Dropping it would widen the list, as with `list(eq(…))` or `list({ status })`.
  const isKnown = Object.keys(filter).every((key) => key === 'where' || key === 'search')
  if (!isKnown || (filter.where !== undefined && !is(filter.where, SQL)))
    throw new TypeError('Give a condition as in { where: eq(table.column, value) }.')
  return allOf(filter.where, searchFor(access, filter.search ?? ''))
}

/** Refuses before any upload is stored. Gives the row, if it is one that exists. */
async function permit(access: Access, id: RowId): Promise<AnyRow | undefined> {
  if (id !== '') return lockRow(access, id, 'update')
  requireCreate(access)
  return undefined
}
