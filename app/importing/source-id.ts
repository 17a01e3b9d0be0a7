// The id that the old system gave a user, which outlasts a change of name or address.

import type { Column } from './cells.ts'
import { IGNORE } from './map-option.ts'
import type { Mapping } from './mapping.ts'
import type { Draft } from './read-row.ts'
import type { System } from './systems/system.ts'
import { columnKey } from './table.ts'

const USUAL_NAMES = ['id', 'user_id', 'uuid']

export function idColumn(
  columns: Column[],
  { asked, roles }: Mapping,
  system: System | undefined,
): Column | undefined {
  const keys = [...(system?.id ? [system.id] : []), ...USUAL_NAMES].map(columnKey)
  const [column] = keys.flatMap((key) => columns.filter((each) => each.key === key))
  if (!column || asked.targets.get(column) === IGNORE) return undefined
  return [...roles.values()].includes(column) ? undefined : column
}

/** An id that two rows share tells nobody apart. */
export function dropSharedIds(drafts: Draft[]): void {
  const first = new Map<string, Draft>()
  for (const draft of drafts) {
    if (draft.sourceId === null) continue
    const other = first.get(draft.sourceId)
    if (other) other.sourceId = draft.sourceId = null
    else first.set(draft.sourceId, draft)
  }
}
