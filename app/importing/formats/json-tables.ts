// JSON that holds a whole database: phpMyAdmin's export, and Django's dumpdata.

import { z } from 'zod'
import type { Table } from '../table.ts'
import { flatten } from './json.ts'
import { tableOf } from './records.ts'

const record = z.record(z.string(), z.unknown())
const phpMyAdmin = z.tuple(
  [z.object({ type: z.literal('header') })],
  z.object({ name: z.string().optional(), data: z.array(record).optional() }),
)
const django = z
  .array(z.object({ model: z.string(), pk: z.unknown().optional(), fields: record }))
  .min(1)

/** Undefined if it is neither. A row's line is its place in its table. */
export function tablesInJson(whole: unknown, length: number): Map<string, Table> | undefined {
  const lists = new Map<string, object[]>()
  const [, ...parts] = phpMyAdmin.safeParse(whole).data ?? []
  for (const part of parts) if (part.name && part.data?.length) lists.set(part.name, part.data)
  for (const { model, pk, fields } of django.safeParse(whole).data ?? []) {
    const name = model.replace('.', '_')
    if (!lists.has(name)) lists.set(name, [])
    lists.get(name)?.push({ id: pk ?? null, ...fields })
  }
  if (lists.size === 0) return undefined
  const tableFrom = (list: object[]): Table =>
    tableOf(
      'json',
      list.map((each, at) => ({ line: at + 1, values: flatten(each) })),
      length,
    )
  return new Map([...lists].map(([name, list]) => [name, tableFrom(list)]))
}
