import { type Answer, allOf, join } from '../access/row-rules.ts'
import type { Access } from '../models/access.ts'
import { listOf } from '../models/definition.ts'
import { ScopedRows } from '../models/scoped-rows.ts'
import { countRows, findRow, missing } from '../models/select.ts'
import { eventOf, lockRow } from '../models/write.ts'
import { labelOf } from '../shared/words.ts'
import { HttpError } from '../web/http-errors.ts'
import { reject } from '../web/request/validation.ts'
import type { Button, PagesOptions } from './options.ts'
import type { View } from './view.ts'

/** The name of the form's field that says which was pressed, and its value for the list's Delete. */
export const BUTTON_FIELD = '_button'
export const DELETE_BUTTON = '_delete'

/** The rows that this reader may press it for, of those that they may read. */
export function whoMayPress(access: Access, { allow, set = {} }: Button): Answer {
  if (allow) return access.answer(listOf(allow))
  return (
    Object.keys(set).every((key) => access.maySet(key, false)) &&
    access.answer(access.definition.rules.update)
  )
}

export function labelOfButton({ context }: View, name: string, { label }: Button): string {
  return context.t(label ?? labelOf(name))
}

export function buttonsForSelection(
  view: View,
  { buttons = {} }: PagesOptions,
): { name: string; label: string }[] {
  const { access, context, links } = view
  const own = Object.entries(buttons)
    .filter(([, button]) => !button.to && whoMayPress(access, button))
    .map(([name, button]) => ({ name, label: labelOfButton(view, name, button) }))
  const mayDelete = access.allows('delete') && links?.isOpen('delete')
  return mayDelete ? [...own, { name: DELETE_BUTTON, label: context.t('Delete') }] : own
}

/** Returns the number of rows that it applied to. */
export async function press(view: View, button: Button, ids: string[]): Promise<number> {
  const { access, context } = view
  const { definition, asker } = access
  const { allow, when, set } = button
  const rows = new ScopedRows(
    definition,
    allow ? asker.with({ isUnrestricted: true, isLent: true }) : asker,
  )
  let count = 0
  await forEachRow(view, ids, async (id) => {
    await lockRow(access, id, 'update', allOf(whoMayPress(access, button)))
    if (when && (await countRows(access, join('and', [access.hasId(id), when]))) === 0) return
    const { row } = await findRow(access, id)
    const changed = set ? await rows.update(id, set) : row
    await button.run?.(eventOf(access, { row: access.visiblePart(changed) }))
    count++
  })
  if (count === 0) reject(context.t('This does not apply any more, so nothing was done.'))
  return count
}

/** All or nothing. The rows are taken in one order, so that two selections cannot wait for each other. */
export async function forEachRow(
  { access, context, where }: View,
  ids: string[],
  work: (id: string) => Promise<unknown>,
): Promise<void> {
  const distinct = [...new Set(ids.map((id) => String(access.parseId(id) ?? '')))].sort()
  try {
    await context.services.db.transaction(async () => {
      const isAmong = join(
        'or',
        distinct.map((id) => access.hasId(id)),
      )
      if ((await countRows(access, allOf(isAmong, where))) < distinct.length) throw missing(access)
      for (const id of distinct) await work(id)
    })
  } catch (error) {
    const isRefused = error instanceof HttpError && [403, 404].includes(error.status)
    if (isRefused && distinct.length > 1)
      reject(context.t('Nothing was done, because one of these is gone or is not yours to change.'))
    throw error
  }
}
