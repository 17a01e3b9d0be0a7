import type { Field } from '../models/field.ts'
import type { Found } from '../models/select.ts'
import type { Html } from '../shared/templates/html.ts'
import { cellFor } from './cells.ts'
import { drawPart, type View } from './view.ts'

export interface Detail {
  key: string
  label: string
  value: string | Html
  /** Whether it takes the whole width. */
  isLong: boolean
}

/** A row's fields with their labels. Print it whole, or one of its `values`. */
export type DrawnDetails<Key extends string = string> = Html & {
  /** A field that the reader may not see is not among them. */
  values: Partial<Record<Key, string | Html>>
}

export function detailsFor(view: View, fields: Field[]): (found: Found) => Detail[] {
  const parts = fields.map((field) => ({ field, cell: cellFor(view, field) }))
  return (found) =>
    parts.map(({ field: { key, label, kind, files }, cell }) => ({
      key,
      label: view.context.t(label),
      value: cell(found),
      isLong: Boolean(kind.isLong || files),
    }))
}

/** `without` is a field that the page shows in another place. */
export function drawDetails(
  view: View,
  found: Found,
  fields: Field[],
  without?: Field,
): DrawnDetails {
  const all = detailsFor(view, fields)(found)
  return Object.assign(
    drawPart(view.context, 'details', { details: all.filter(({ key }) => key !== without?.key) }),
    {
      values: Object.fromEntries(all.map(({ key, value }) => [key, value])),
    },
  )
}
