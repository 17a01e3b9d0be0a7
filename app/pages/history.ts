import { isRelation } from '../models/field.ts'
import { changesOf, maySeeHistory } from '../models/history.ts'
import type { AnyRow } from '../models/options.ts'
import { Picker } from '../models/picker.ts'
import { type Paging, paginate } from '../web/page/paging.ts'
import { excerpt } from './cells.ts'
import { askedPage } from './paged-rows.ts'
import type { View } from './view.ts'

const PER_PAGE = 20
const PAGE_NAME = 'history.page'

export interface HistoryData {
  entries: {
    at: Date
    by: string | null
    isCreation: boolean
    changes: { label: string; from: string; to: string }[]
  }[]
  paging: Paging
}

/** Undefined if the model keeps none, or not for this reader. */
export async function historyData(
  { context, access }: View,
  row: AnyRow,
): Promise<HistoryData | undefined> {
  if (!maySeeHistory(access)) return undefined
  const { language, input } = context
  const offset = (askedPage(input.query, PAGE_NAME) - 1) * PER_PAGE
  const found = await changesOf(access, row, { offset, limit: PER_PAGE + 1 })
  const titles = new Map<string, Map<string, string>>()
  for (const field of access.fields.filter(isRelation)) {
    const ids = found
      .flatMap(({ changes }) => Object.values(changes[field.key] ?? {}))
      .filter((id) => id !== null)
    titles.set(field.key, await new Picker(field, access).titlesOf(ids))
  }
  const entries = found.slice(0, PER_PAGE).map((entry) => ({
    ...entry,
    changes: access.fields.flatMap((field) => {
      const change = entry.changes[field.key]
      const textOf = (value: unknown): string =>
        excerpt(field, value, titles.get(field.key)?.get(String(value)), language)
      return change
        ? { label: language.t(field.label), from: textOf(change.from), to: textOf(change.to) }
        : []
    }),
  }))
  return {
    entries,
    paging: { ...paginate(context, offset + found.length, PER_PAGE, PAGE_NAME), isOpenEnded: true },
  }
}
