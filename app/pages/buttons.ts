import { type Answer, allOf, join } from '../access/row-rules.ts'
import type { Access } from '../models/access.ts'
import { listOf } from '../models/definition.ts'
import { runHook } from '../models/hooks.ts'
import { ScopedRows } from '../models/scoped-rows.ts'
import { countRows, missing, selectRows } from '../models/select.ts'
import { lockRow } from '../models/write.ts'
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

export function whereItApplies(access: Access, { when }: Button): Answer {
  return !when || access.answer(listOf(when))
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

/** Returns the number of rows that it applied to, and what its `run` has to say. */
export async function press(
  view: View,
  button: Button,
  ids: string[],
): Promise<{ count: number; messages: string[] }> {
  const { access, context } = view
  const { definition, asker } = access
  const { allow, set } = button
  const rows = new ScopedRows(
    definition,
    allow ? asker.with({ isUnrestricted: true, isLent: true }) : asker,
  )
  const said = await forEachRow(view, ids, async (id) => {
    await lockRow(access, id, 'update', allOf(whoMayPress(access, button)))
    const [found] = await selectRows(access, {
      where: allOf(access.hasId(id), whereItApplies(access, button)),
    })
    if (!found) return undefined
    const row = access.visiblePart(set ? await rows.update(id, set) : found.row)
    const messages: string[] = []
    const flash = (text: string): void => void messages.push(text)
    await runHook(access, button.run?.bind(button), { row, flash })
    return messages
  })
  const applied = said.filter((each) => each !== undefined)
  if (applied.length === 0) reject(context.t('This does not apply any more, so nothing was done.'))
  return { count: applied.length, messages: [...new Set(applied.flat())] }
}

/** All or nothing. The rows are taken in one order, so that two selections cannot wait for each other. */
export async function forEachRow<Result>(
  { access, context, where }: View,
  ids: string[],
  work: (id: string) => Promise<Result>,
): Promise<Result[]> {
  const distinct = [...new Set(ids.map((id) => String(access.parseId(id) ?? '')))].sort()
  const isAmong = join(
    'or',
    distinct.map((id) => access.hasId(id)),
  )
  const doAll = async (): Promise<Result[]> => {
    if ((await countRows(access, allOf(isAmong, where))) < distinct.length) throw missing(access)
    const results: Result[] = []
    for (const id of distinct) results.push(await work(id))
    return results
  }
  const { db, transactions } = context.services
  try {
    return await transactions.repeating(() => db.transaction(doAll))
  } catch (error) {
    const isRefused = error instanceof HttpError && [403, 404].includes(error.status)
    if (isRefused && distinct.length > 1)
      reject(context.t('Nothing was done, because one of these is gone or is not yours to change.'))
    throw error
  }
}
