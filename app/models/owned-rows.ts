import { eq } from 'drizzle-orm'
import type { User } from '../accounts/users/user.ts'
import type { ApiServices } from '../api/scope.ts'
import { Access } from './access.ts'
import { Asker } from './asker.ts'
import { orderOf } from './criteria.ts'
import { Definition } from './definition.ts'
import { toJson } from './history.ts'
import { selectRows } from './select.ts'

/** For a member's download: by table, what they own and may see. Undefined if no model has an owner. */
export async function ownedRows(
  services: ApiServices,
  user: User,
): Promise<Record<string, unknown[]> | undefined> {
  const asker = new Asker(services, { user })
  const tables = new Map<string, Map<unknown, object>>()
  for (const definition of Object.values(services.db._.fullSchema).flatMap(Definition.allOf)) {
    const { owner } = definition.options
    if (!owner) continue
    const access = new Access(definition, asker)
    const where = eq(definition.column(owner, 'owner'), user.id)
    const rows = tables.get(definition.name) ?? new Map<unknown, object>()
    tables.set(definition.name, rows)
    for (const { row } of await selectRows(access, { where, order: orderOf(access, 'id') })) {
      const values = Object.entries(row).map(([key, value]) => [key, toJson(value)])
      rows.set(row.id, { ...rows.get(row.id), ...Object.fromEntries(values) })
    }
  }
  return tables.size > 0
    ? Object.fromEntries([...tables].map(([name, rows]) => [name, [...rows.values()]]))
    : undefined
}
