import { readText } from '../../app/importing/formats/read-table.ts'
import { readUsers } from '../../app/importing/read-file.ts'
import { systemOf } from '../../app/importing/systems/all.ts'
import { convert } from '../../app/importing/systems/convert.ts'

/** Reads the text of one table, at once and in this thread. */
export function readUsersIn(text, options, fields = []) {
  const table = readText(text, options.format, Object.keys(options.map ?? {}))
  const converted = convert(table, systemOf(table.columns, options.from), { related: () => [] })
  return readUsers(converted, {
    options,
    fields,
    siteSchemes: [],
    now: new Date('2026-06-15T12:00Z'),
  })
}
