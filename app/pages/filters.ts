import { filterNamesOf } from '../models/criteria.ts'
import { type Field, isRelation } from '../models/field.ts'
import { Picker } from '../models/picker.ts'
import type { Query } from '../shared/site-url.ts'
import type { FieldOptions } from '../web/page/helper-types.ts'
import type { View } from './view.ts'

type Control = [name: string, options: FieldOptions]

export interface FiltersData {
  hasSearch: boolean
  controls: Control[]
  /** What the form must pass on, although it has no control for it. */
  kept: Query
  /** The list without its search and filters, if it has any. */
  clear: string | undefined
}

export function isUsualFilter({ type }: Field): boolean {
  return ['select', 'checkbox', 'row', 'team'].includes(type)
}

export async function filtersData(
  view: View,
  fields: Field[],
  hasSearch: boolean,
): Promise<FiltersData> {
  const { context, access, links } = view
  const { query } = context.input
  const controls: Control[] = []
  for (const field of fields) controls.push(...(await controlsFor(view, field)))
  const asked = ['q', ...access.fields.flatMap(filterNamesOf)].filter(
    (name) => query.get(name) && !(name in (links?.carried ?? {})),
  )
  const kept = [...asked, 'sort'].filter(
    (name) => name !== 'q' && query.get(name) && !controls.some(([each]) => each === name),
  )
  return {
    hasSearch,
    controls,
    kept: { ...links?.carried, ...Object.fromEntries(kept.map((name) => [name, query.get(name)])) },
    clear: asked.length > 0 ? links?.to('', undefined, { sort: query.get('sort') }) : undefined,
  }
}

async function controlsFor({ context: { t }, access }: View, field: Field): Promise<Control[]> {
  const { key, label, type, kind, choices } = field
  const among = (options: Iterable<[unknown, string]>): Control[] => [
    [key, { label, blank: 'Any', options: new Map(options) }],
  ]
  if (choices) return among(choices.map(([value, text]) => [value, t(text)]))
  if (type === 'checkbox')
    return among([
      ['true', t('Yes')],
      ['false', t('No')],
    ])
  if (isRelation(field)) {
    // Without "among", the accounts that can be picked are not those that the rows have.
    const all =
      type === 'user' && !field.options.among ? undefined : await new Picker(field, access).all()
    if (type === 'team' && all && all.length < 2) return []
    return all ? among(all.map(({ id, title }) => [id, title])) : [[`${key}.name`, { label }]]
  }
  if (kind.filter !== 'range') return [[key, { label }]]
  const input = type === 'dateTime' ? { type: 'date' } : kind.input
  return [
    [`${key}.from`, { ...input, label: t('{name}, from', { name: t(label) }) }],
    [`${key}.to`, { ...input, label: t('{name}, to', { name: t(label) }) }],
  ]
}
