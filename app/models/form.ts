import { Edits } from '../features/profile/edits.ts'
import { formatValue } from '../fields/kinds/kind.ts'
import { FileStore, type StoredFile } from '../files/store.ts'
import type { Language } from '../shared/languages/language.ts'
import { type Errors, failureOf } from '../shared/outcome.ts'
import type { Context } from '../web/context.ts'
import { SNAPSHOT_FIELD } from '../web/page/forms.ts'
import type { Form } from '../web/request/body.ts'
import { WHOLE_FORM } from '../web/request/validation.ts'
import type { Access } from './access.ts'
import { type Attachment, filesIn, problemWith } from './attachments.ts'
import { type Field, type FileLimits, isRelation } from './field.ts'
import type { AnyRow } from './options.ts'
import { type Given, Typed } from './values.ts'

/** The names of the inputs that a field has beside its own. */
export const partNames = (key: string) =>
  ({
    search: `${key}.search`,
    searched: `${key}.searched`,
    match: `${key}.match`,
    shown: `${key}.shown`,
    keep: `${key}.keep`,
    remove: `${key}.remove`,
  }) as const

/** The uploads that a request has stored, by field, so that a form that is shown again can keep them. */
const uploaded = new WeakMap<Context, Map<Field, string[]>>()

/** What a browser sends for a control that is left as it was. */
export function textOf(field: Field, value: unknown, language: Language): string {
  const text = formatValue(field.kind, value, language)
  return text.replace(/\r\n?|\n/g, field.kind.isLong ? '\n' : '')
}

/** What a form shows of a row, so that its Control can tell what was edited. */
export function snapshotOf(
  fields: Field[],
  row: AnyRow,
  language: Language,
): Record<string, string> {
  // Files that two people add to a list do not clash.
  const texts = fields
    .filter(({ files }) => !files?.isMany)
    .map((field) => {
      const value = row[field.key]
      return [
        field.key,
        field.files ? (filesIn(value)[0]?.id ?? '') : textOf(field, value, language),
      ]
    })
  return { _id: String(row.id), ...Object.fromEntries(texts) }
}

/** The uploads from this request and from earlier tries at its form, which no row has taken yet. */
export function waitingUploads(context: Context, field: Field): Promise<StoredFile[]> {
  const ids = [
    ...context.input.typed(partNames(field.key).keep),
    ...(uploaded.get(context)?.get(field) ?? []),
  ]
  return new FileStore(context.services).findWaiting(ids, context.user.id)
}

/** The request's form, read as a model's. */
export class SentForm {
  readonly #context: Context
  readonly #form: Form
  readonly #fields: Field[]
  readonly #added = new Map<Field, Attachment[]>()
  readonly #errors: Errors = {}

  /** `fixed` are values from the site's code. The form cannot change them. */
  private constructor(
    private readonly access: Access,
    isNew: boolean,
    private readonly fixed: AnyRow,
  ) {
    const { context } = access.asker
    if (!context?.input.form)
      throw new TypeError('Only a Control that takes a POST has a form to read.')
    this.#context = context
    this.#form = context.input.form
    this.#fields = access.editable(isNew).filter(({ key }) => fixed[key] === undefined)
  }

  /** Its uploads are stored now, apart from the write, so that they outlast a refusal. */
  static async receive(access: Access, isNew: boolean, fixed: AnyRow = {}): Promise<SentForm> {
    const form = new SentForm(access, isNew, fixed)
    form.#refuseOthers()
    for (const field of form.#fields) if (field.files) await form.#receiveFiles(field, field.files)
    return form
  }

  /** Of a row that exists, only what was edited, and never over a change that its editor has not seen. */
  read(before: AnyRow | undefined): Given {
    const { input, language, t } = this.#context
    const [snapshot] = input.typed(SNAPSHOT_FIELD)
    const edits = new Edits(before && snapshot)
    const typed = new Map(
      this.#fields
        .filter(({ files }) => !files)
        .map((field) => [field.key, this.#typedInto(field, snapshot !== undefined)]),
    )
    const edited = edits.of(Object.fromEntries([...typed].map(([key, each]) => [key, each?.text])))
    const stored = before && snapshotOf(this.#fields, before, language)
    const describe = (key: string): string | undefined => this.#describe(key, before?.[key])
    const replaced = [...this.#added]
      .filter(([, added]) => added.length > 0)
      .map(([{ key }]) => [key, true])
    const changes = { ...edited, ...Object.fromEntries(replaced) }
    const clashes = stored ? edits.clashes({ caller: { t } }, changes, stored, describe) : {}

    const values: AnyRow = Object.fromEntries(
      Object.keys(edited).map((key) => [key, typed.get(key)]),
    )
    for (const [{ key, files }, added] of this.#added) {
      const removed = input.typed(partNames(key).remove)
      const kept = filesIn(before?.[key]).filter(({ id }) => !removed.includes(id))
      if (added.length + removed.length > 0)
        values[key] = files?.isMany ? [...kept, ...added] : (added.at(-1) ?? kept[0] ?? null)
    }
    const fixed = Object.entries(this.fixed).filter(([, value]) => value !== undefined)
    return {
      values: { ...values, ...Object.fromEntries(fixed) },
      errors: failureOf(this.#errors, clashes)?.errors,
    }
  }

  /** Undefined if the form does not have the field. */
  #typedInto({ key, type }: Field, isDrawnByModel: boolean): Typed | undefined {
    const { input } = this.#context
    const { json } = this.#form
    const part = (name: keyof ReturnType<typeof partNames>): string | undefined =>
      input.typed(partNames(key)[name])[0]
    // A browser sends nothing for a box that is not ticked, and so nothing tells it from one that was left out.
    const isUnticked =
      type === 'checkbox' && json === undefined && (!isDrawnByModel || part('shown') !== undefined)
    const isNull = json instanceof Object && Reflect.get(json, key) === null
    const [text = isUnticked || isNull ? '' : undefined] = input.typed(key)
    if (text === undefined) return undefined
    const match = part('match')
    if (match && text === part('searched')) return new Typed(match)
    const drawn = part('search')
    if (drawn !== undefined) {
      // A search box that was left alone stands for the id that it was drawn with.
      const isAsDrawn = text === drawn
      return isAsDrawn ? new Typed(text.replace(/^.*#/s, '')) : new Typed(text, 'search')
    }
    return new Typed(text.replace(/\r\n?/g, '\n'), json === undefined ? 'form' : 'json')
  }

  /** A field's stored value, for the message about a clash. Undefined if it would not fit in one. */
  #describe(key: string, value: unknown): string | undefined {
    const field = this.access.field(key)
    if (!field || isRelation(field)) return undefined
    if (value === null) return ''
    if (field.files) return filesIn(value)[0]?.name
    const { language } = this.#context
    return String(field.kind.export?.(value, language) ?? formatValue(field.kind, value, language))
  }

  /** Dropping such a value in silence would hide a forgery, or lose what somebody has typed. */
  #refuseOthers(): void {
    const { t } = this.#context
    const isOwn = (key: string): boolean =>
      key === 'id' || key in this.fixed || this.#fields.some((field) => field.key === key)
    const keys = this.#form.entries.map(([name]) => name.replace(/\..*/s, ''))
    if (keys.some((key) => Object.hasOwn(this.access.definition.columns, key) && !isOwn(key)))
      this.#errors[WHOLE_FORM] = [
        t('The form has a field that you may not change, so nothing was saved.'),
      ]
  }

  async #receiveFiles(field: Field, limits: FileLimits): Promise<void> {
    const context = this.#context
    const { language, user, input, t } = context
    const earlier = await waitingUploads(context, field)
    const added: Attachment[] = [...earlier]
    const problems: string[] = []
    if (earlier.length < new Set(input.typed(partNames(field.key).keep)).size)
      problems.push(t('A file is no longer there. Choose it again.'))
    const sent = this.#form.entries.flatMap(([name, value]) =>
      name === field.key && value instanceof File ? [value] : [],
    )
    if (sent.length > limits.maxFiles)
      problems.push(t('Attach at most {count} files.', { count: limits.maxFiles }))
    for (const file of sent.slice(0, limits.maxFiles)) {
      const problem = await problemWith(file, limits, language)
      if (problem) problems.push(problem)
      // A visitor's upload could be bound to nobody.
      else
        added.push(
          user.isAnonymous ? file : await new FileStore(context.services).addWaiting(file, user.id),
        )
    }
    const ids = filesIn(added).map(({ id }) => id)
    uploaded.set(context, new Map(uploaded.get(context)).set(field, ids))
    this.#added.set(field, added)
    this.#errors[field.key] = problems
  }
}
