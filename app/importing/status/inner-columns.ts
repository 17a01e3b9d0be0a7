import type { Column } from '../cells.ts'
import { flatten, tryParse } from '../formats/json.ts'
import { checkSize } from '../formats/size.ts'
import { columnKey } from '../table.ts'

/** A column for each key of the JSON that cells hold, as in `metadata.banned`. */
export function innerColumns(columns: Column[], length: number): Column[] {
  const inner = new Map<string, Column>()
  for (const { name: outer, values } of columns) {
    for (const [row, text] of values.entries()) {
      const record = /^\[?\s*\{/.test(text) ? tryParse(text) : undefined
      if (!(record instanceof Object)) continue
      for (const [name, value] of flatten(record, outer)) {
        let column = inner.get(name)
        if (!column) {
          checkSize(values.length, inner.size + 1, length)
          column = { name, key: columnKey(name), index: -1, values: values.map(() => '') }
          inner.set(name, column)
        }
        column.values[row] = value?.trim() ?? ''
      }
    }
  }
  return [...inner.values()]
}
