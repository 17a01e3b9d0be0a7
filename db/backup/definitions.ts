import type { Connection } from '../connection.ts'
import { type Inventory, type Item, oidsOf } from './inventory.ts'
import type { Kind } from './kinds/kind.ts'
import type { Step } from './records.ts'
import { respell } from './reparsing.ts'
import { ask } from './session.ts'

/** The statements that make an item, or that add something to it. */
export interface Definition {
  item: Item
  kind: Kind
  sql: string
  fallback: Step['fallback']
  draft: string | null
}

/** Writes the statements of one kind, oldest object first. It needs `FULL_NAMES`. */
export async function define(
  connection: Connection,
  kind: Kind,
  inventory: Inventory,
): Promise<Definition[]> {
  const rows = await ask<[string, string | null, string | null, string | null]>(
    connection,
    `select o.tableoid || ':' || o.oid, ${kind.sql}, ${kind.fallback?.sql ?? 'null'}, ${kind.draft ?? 'null'}
     from ${kind.from} where o.oid = any($1::text::oid[]) and (${kind.where ?? 'true'}) order by o.oid`,
    oidsOf([...inventory.keys()]),
  )
  return rows.flatMap(([id, sql, nearest, draft]) => {
    const item = inventory.get(id)
    // A part comes with its whole, but may have a comment of its own.
    if (!item || sql === null || (item.id !== id && !kind.adds)) return []
    const fallback =
      kind.fallback && nearest && nearest !== sql ? { ...kind.fallback, sql: nearest } : undefined
    return [{ item, kind, sql: kind.isVerbatim ? sql : respell(sql), fallback, draft }]
  })
}
