// The control of each kind of field. `SentForm` reads what they send.

import { sizeOf } from '../models/attachments.ts'
import { type Field, type FileLimits, isRelation } from '../models/field.ts'
import { partNames, textOf, waitingUploads } from '../models/form.ts'
import type { Occasion } from '../models/offers.ts'
import type { AnyRow } from '../models/options.ts'
import { labelFor, Picker } from '../models/picker.ts'
import { type Html, html } from '../shared/templates/html.ts'
import { drawField, hiddenInput } from '../web/page/fields.ts'
import type { FieldOptions } from '../web/page/helper-types.ts'
import { render } from '../web/page/helpers.ts'
import { fileLinks } from './cells.ts'
import { deferred, drawPart, type View } from './view.ts'

export interface Drawing extends View {
  /** Undefined for a new one. */
  row: AnyRow | undefined
  /** Whether this very form has just been sent and refused. */
  isRefused: boolean
  occasion: Occasion
}

export async function drawControl(drawing: Drawing, field: Field, value: unknown): Promise<Html> {
  const { context, row } = drawing
  const { language, t } = context
  const { key, label, type, kind, choices, files, column } = field
  const usual = {
    label,
    hint: field.options.hint ?? hintFor(drawing, field),
    required: field.isRequired && Boolean(row || !column.hasDefault),
  }
  if (files) return drawFiles(drawing, field, files, usual)
  if (isRelation(field)) return drawPicker(drawing, field, value, usual)
  if (type === 'checkbox')
    return deferred(
      () =>
        html`${control(drawing, key, { ...usual, ...kind.input, value, required: field.isRequired })}${hiddenInput(partNames(key).shown, '')}`,
    )
  const text = textOf(field, value, language)
  if (!choices) return control(drawing, key, { ...usual, ...kind.input, value: text })
  const options = new Map(choices.map(([each, name]) => [each, t(name)]))
  // A stored value that is no longer a choice stays until another is chosen.
  if (text && !options.has(text)) options.set(text, text)
  return control(drawing, key, { ...usual, options, value: text })
}

function control({ context }: View, name: string, options: FieldOptions): Html {
  return deferred(() =>
    drawField(context, (template, data) => render(context, template, data), name, options),
  )
}

function hintFor(
  { context: { t, language } }: View,
  { type, files, options }: Field,
): string | undefined {
  if (type === 'markdown') return t('You can use Markdown, such as **bold** and lists.')
  if (type === 'money') return t('In {currency}.', { currency: options.currency })
  if (type === 'dateTime')
    return t('In the time zone {zone}.', { zone: language.timeZone.replaceAll('_', ' ') })
  return (
    files &&
    t('Up to {count} files of {size} each.', {
      count: files.maxFiles,
      size: sizeOf(files.maxBytes, language),
    })
  )
}

/** A select, or a search box where there are too many rows for one. */
async function drawPicker(
  drawing: Drawing,
  field: Field,
  value: unknown,
  usual: FieldOptions,
): Promise<Html> {
  const { context, access, isRefused } = drawing
  const { key } = field
  const picker = new Picker(field, access, drawing.occasion)
  const id = String(value ?? '')
  const all = await picker.all()
  const options = new Map(all?.map((each) => [String(each.id), each.title]))
  // The row that it names stays, although this reader could not pick it.
  if (id && !options.has(id))
    options.set(id, (await picker.titlesOf([value])).get(id) ?? context.t('Not shown'))
  if (all) return control(drawing, key, { ...usual, options, value: id })

  const names = partNames(key)
  const drawn = id && labelFor({ id, title: options.get(id) ?? '' })
  const [typed = ''] = isRefused ? context.input.typed(key) : []
  const found = typed.trim() && typed !== drawn ? await picker.search(typed.trim()) : undefined
  const matches = found && !found.isExact ? found.matches : []
  const hint = usual.hint ?? context.t('Type its name, or a part of it.')
  const box = control(drawing, key, { ...usual, hint, value: drawn, autocomplete: 'off' })
  const radios = control(drawing, names.match, {
    label: context.t('Matches for {name}', { name: context.t(field.label) }),
    type: 'radio',
    options: new Map(matches.map((each) => [each.id, labelFor(each)])),
  })
  return deferred(
    () =>
      html`${box}${hiddenInput(names.search, drawn)}${matches.length > 0 ? [radios, hiddenInput(names.searched, typed)] : ''}`,
  )
}

async function drawFiles(
  drawing: Drawing,
  field: Field,
  limits: FileLimits,
  usual: FieldOptions,
): Promise<Html> {
  const { context, row, isRefused } = drawing
  const { key } = field
  const names = partNames(key)
  const removed = isRefused ? context.input.typed(names.remove) : []
  const stored = fileLinks(drawing, row?.id, row?.[key]).map((file) => ({
    ...file,
    isRemoved: removed.includes(file.id),
  }))
  const waiting = fileLinks(
    drawing,
    undefined,
    isRefused ? await waitingUploads(context, field) : [],
  )
  const input = control(drawing, key, {
    ...usual,
    type: 'file',
    multiple: limits.isMany,
    accept: limits.accept?.join(','),
    required: field.isRequired && stored.length + waiting.length === 0,
  })
  return drawPart(context, 'upload', { input, names, stored, waiting })
}
