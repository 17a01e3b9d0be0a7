import { type Field, isRelation, shownDefaultOf } from '../models/field.ts'
import { snapshotOf } from '../models/form.ts'
import { occasionOf, onlyTeamFor } from '../models/offers.ts'
import type { AnyRow } from '../models/options.ts'
import { Picker } from '../models/picker.ts'
import { type Found, findRow } from '../models/select.ts'
import { forbidden, requireCreate } from '../models/write.ts'
import type { Html } from '../shared/templates/html.ts'
import { FORM_ID_FIELD, openForm } from '../web/page/forms.ts'
import { drawControl } from './controls.ts'
import { deferred, drawPart, type View } from './view.ts'

/** A model's form. Print it whole, or else `open`, then its `fields` as you like, a button and `</form>`. */
export type DrawnForm<Key extends string = string> = Html & {
  open: Html
  /** A field that the reader may not set is not among them. */
  fields: Partial<Record<Key, Html>>
}

interface FormOptions {
  fields: Field[]
  /** What the controls of a new row hold at first. */
  values?: AnyRow
  /** Tells it from other forms on its page. */
  id?: string
  button: string
  cancel?: string
}

/** The row, if the reader may change it. Without an id, undefined if they may create one. */
export async function rowToEdit(
  { context, access, where }: View,
  id: unknown,
): Promise<Found | undefined> {
  if (id === '') return void requireCreate(access)
  const found = await findRow(access, id, {
    where,
    extras: { mayEdit: access.allows('update') },
  })
  // A form that has just been refused comes back, so that what was typed is not lost.
  if (!found.extras.mayEdit && !context.errors) throw forbidden(access, 'update this row')
  return found
}

export async function drawForm(
  view: View,
  row: AnyRow | undefined,
  options: FormOptions,
): Promise<DrawnForm> {
  const { context, access } = view
  const { input, errors, language } = context
  const { values = {}, id, button, cancel } = options
  const isRefused = errors !== undefined && input.typed(FORM_ID_FIELD)[0] === id
  const { team } = access.definition
  // One who chose a team and has lost it since must not land in their other team unasked.
  const wasAsked = isRefused && team && input.typed(team.key).length > 0
  const onlyTeam = row || wasAsked ? undefined : onlyTeamFor(access)
  const fields = options.fields.filter((field) => !onlyTeam || field !== team)
  const occasion = row
    ? occasionOf(access, row)
    : { ...occasionOf(access, row, values), ...(onlyTeam && { team: onlyTeam }) }
  const drawn: Record<string, Html> = {}
  for (const field of fields) {
    const { key } = field
    const value = row ? row[key] : (values[key] ?? shownDefaultOf(field))
    drawn[key] = await drawControl({ ...view, row, isRefused, occasion }, field, value)
  }
  const snapshot = row ? snapshotOf(fields, row, language) : {}
  const open = deferred(() =>
    openForm(context, { id, snapshot, upload: fields.some(({ files }) => files) }),
  )
  return Object.assign(drawPart(context, 'form', { open, fields: drawn, button, cancel }), {
    open,
    fields: drawn,
  })
}

/** What a link such as `tickets/edit?categoryId=3` fills in. */
export async function valuesInQuery({ context, access }: View): Promise<AnyRow> {
  const values: AnyRow = {}
  for (const field of access.editable(true)) {
    const text = !field.files && field.key !== 'action' && context.input.query.get(field.key)
    const parsed = text && field.kind.parse(text, context.language)
    if (!parsed || !('value' in parsed)) continue
    if (
      !isRelation(field) ||
      (await new Picker(field, access, { operation: 'create' }).offers(parsed.value))
    )
      values[field.key] = parsed.value
  }
  return values
}
