import type { SQL } from 'drizzle-orm'
import { members } from '../access/gates.ts'
import { allOf } from '../access/row-rules.ts'
import { sendFile } from '../files/send.ts'
import { Access } from '../models/access.ts'
import { Asker } from '../models/asker.ts'
import { filesIn } from '../models/attachments.ts'
import type { AnyRow } from '../models/options.ts'
import { ScopedRows } from '../models/scoped-rows.ts'
import { countRows, findRow } from '../models/select.ts'
import { deleteRow } from '../models/write.ts'
import { SetupError } from '../shared/setup-error.ts'
import type { TemplateData } from '../shared/templates/compiler.ts'
import type { Unawaited } from '../shared/unawaited.ts'
import { Script } from '../web/action.ts'
import type { Context } from '../web/context.ts'
import { HttpError } from '../web/http-errors.ts'
import { FORM_ID_FIELD, SNAPSHOT_FIELD } from '../web/page/forms.ts'
import { currentAddress } from '../web/routing/addresses.ts'
import { passGate } from '../web/routing/guards.ts'
import { BUTTON_FIELD, DELETE_BUTTON, forEachRow, press } from './buttons.ts'
import { titleOfRow } from './cells.ts'
import { pageOfNewest } from './children.ts'
import { deletionData } from './deletion.ts'
import { sendCsv } from './export.ts'
import { isUsualFilter } from './filters.ts'
import { type DrawnForm, drawForm, rowToEdit, valuesInQuery } from './form.ts'
import { Links } from './links.ts'
import { listData } from './list.ts'
import { type Part, type Plan, sharedTemplateOf } from './plan.ts'
import { rowData } from './row.ts'
import { idsIn, type Subject, subjectOf } from './subject.ts'
import { columnsOf } from './table.ts'
import { inSentence, type View } from './view.ts'

export interface EditData {
  title: string
  /** Undefined for a new one. */
  row: AnyRow | undefined
  form: DrawnForm
}

/**
 * What `pages` returns a subclass of. One instance answers one request, to any of its actions.
 * The first four methods are settings, the next six draw a page, and the last three take a form.
 */
export class ModelPages<Row = AnyRow, Values = AnyRow> extends Script {
  readonly #context: Context
  readonly #unawaited: Unawaited
  readonly #plan: Plan
  readonly #links: Links
  readonly #part: string

  /** @internal */
  constructor(context: Context, unawaited: Unawaited, plan: Plan) {
    super(context, unawaited)
    const { member } = context.services.routes.find(context.request.action) ?? {}
    if (!member)
      throw new SetupError(
        `The pages of "${plan.definition.name}" must be the default export of a file in actions/.`,
      )
    this.#context = context
    this.#unawaited = unawaited
    this.#plan = plan
    this.#links = Links.of(context, member)
    this.#part = member.part
  }

  launch(): Promise<void> {
    if (this.#part === 'show') return this.show()
    if (this.#part === 'edit') return this.edit()
    if (this.#part === 'delete') return this.confirmDelete()
    if (this.#part === 'export') return this.export()
    return this.#part === 'file' ? this.file() : this.list()
  }

  /** The keys of the list's columns. */
  columns(): readonly string[] {
    return columnsOf({ access: this.#access }, this.#plan.options.columns).map((each) =>
      each === 'id' ? each : each.key,
    )
  }

  /** The keys of the fields that the list offers a filter for. */
  filters(): readonly string[] {
    const { options, definition } = this.#plan
    return (
      options.filters ??
      this.columns().filter((key) =>
        definition.fields.some(
          (field) => field.key === key && field !== definition.title && isUsualFilter(field),
        ),
      )
    )
  }

  /** Narrows these pages to some of the rows that the model's rule allows. */
  where(): SQL | undefined {
    return undefined
  }

  /** Leaves a message, and leads to the row's page, or to the list if the row is out of sight. */
  async afterSave(row: Row, isNew: boolean): Promise<void> {
    const { access, where } = this.#view
    const id: unknown = Reflect.get(Object(row), 'id')
    // An edit cannot take a row out of its editor's reach.
    const isInSight =
      (!isNew && !where) || (await countRows(access, allOf(access.hasId(id), where))) > 0
    this.flash('Saved.')
    this.#leadTo((isInSight && this.#links.to('show', id)) || undefined)
  }

  /** `data` goes to the template, beside what it has anyway. */
  list(data?: TemplateData): Promise<void> {
    const options = { ...this.#plan.options, columns: this.columns(), filters: this.filters() }
    return this.#draw('', data, () => listData(this.#view, options))
  }

  show(data?: TemplateData): Promise<void> {
    return this.#draw('show', data, () =>
      rowData(this.#view, this.#plan, idsIn(this.#view)[0] ?? ''),
    )
  }

  edit(data?: TemplateData): Promise<void> {
    return this.#draw('edit', data, async (): Promise<EditData> => {
      const subject = await subjectOf(this.#view, this.#plan)
      const { access, ids, under } = subject
      const found = await rowToEdit(subject, ids[0] ?? '')
      const row = found?.row
      const fixed = under?.fixed ?? {}
      const form = await drawForm(subject, row, {
        fields: access.editable(!row).filter(({ key }) => !(key in fixed)),
        values: row ?? { ...(await valuesInQuery(subject)), ...fixed },
        button: this.t('Save'),
        cancel: this.#wayBack(subject),
      })
      const title = found
        ? this.t('Edit {name}', { name: titleOfRow(subject, found) })
        : this.t('New {name}', { name: inSentence(this.#context, access.definition.label) })
      return { title, row, form }
    })
  }

  confirmDelete(data?: TemplateData): Promise<void> {
    return this.#draw('delete', data, async () => {
      const subject = await subjectOf(this.#view, this.#plan)
      return deletionData(subject, this.#wayBack(subject))
    })
  }

  export(): Promise<void> {
    return this.#run(() => sendCsv(this.#view, this.#plan.options))
  }

  file(): Promise<void> {
    return this.#run(async () => {
      const { access, where, ids } = await subjectOf(this.#view, this.#plan)
      const fields = access.fields.filter(({ files }) => files)
      const { row } = await findRow(access, ids[0], { where, fields })
      const file = fields
        .flatMap(({ key }) => filesIn(row[key]))
        .find(({ id }) => id === this.input.get('file'))
      await sendFile(this.#context, file?.id ?? '')
    })
  }

  /** Takes the form of a row, or of one of its children. `values` go into the row, and never into a child. */
  save(values?: Values): Promise<void> {
    return this.#run(async () => {
      // On a row's own page, the form's id says which child it adds to.
      const childName =
        this.#part === 'show' ? this.input.get(FORM_ID_FIELD) || this.notFound() : undefined
      const subject = await subjectOf(this.#view, this.#plan, childName)
      const {
        access,
        where,
        under,
        ids: [id = ''],
      } = subject
      if (id && where) await findRow(access, id, { where, fields: [] })
      const rows = new ScopedRows(access.definition, access.asker)
      const row = await rows
        .saveForm(id, under?.fixed ?? { ...values })
        .catch(async (error: unknown) => {
          const wasDrawn = id && this.input.get(SNAPSHOT_FIELD)
          if (
            wasDrawn &&
            error instanceof HttpError &&
            error.status === 403 &&
            !(await rows.can('update', id))
          )
            this.reject(this.t('You may no longer change this, so nothing was saved.'))
          throw error
        })
      if (!under) return this.#afterSave(row, !id)
      this.flash('Saved.')
      this.#leadTo(
        this.#links.to('show', under.parent.id, id ? {} : await pageOfNewest(subject, under.child)),
      )
    })
  }

  delete(): Promise<void> {
    return this.#run(async () => {
      const subject = await subjectOf(this.#view, this.#plan)
      const { access, ids, under } = subject
      if (ids.length === 0) this.notFound()
      await forEachRow(subject, ids, (id) => deleteRow(access, id))
      this.flash(
        ids.length === 1
          ? this.t('Deleted.')
          : this.t('{count} were deleted.', { count: ids.length }),
      )
      this.#leadTo(under && this.#wayBack(subject))
    })
  }

  /** Takes one of the buttons, for a row or for those that are ticked in the list. */
  press(): Promise<void> {
    return this.#run(async () => {
      const view = this.#view
      const name = this.input.get(BUTTON_FIELD)
      const ids = idsIn(view)
      if (ids.length === 0) this.reject(this.t('Tick at least one row first.'))
      if (name === DELETE_BUTTON) return this.forward(this.#links.actionOf('delete'))
      const [, button] =
        Object.entries(this.#plan.options.buttons ?? {}).find(
          ([key, { to }]) => key === name && !to,
        ) ?? this.notFound()
      const { count, messages } = await press(view, button, ids)
      const usual =
        this.#part === 'show' ? this.t('Done.') : this.t('Done for {count} rows.', { count })
      for (const text of messages.length > 0 ? messages : [button.done ?? usual]) this.flash(text)
      const isGone =
        this.#part === 'show' &&
        (await countRows(view.access, allOf(view.access.hasId(ids[0]), view.where))) === 0
      this.#leadTo(isGone ? undefined : currentAddress(this.#context))
    })
  }

  get #access(): Access {
    return new Access(this.#plan.definition, Asker.of(this))
  }

  get #view(): View {
    return { context: this.#context, access: this.#access, links: this.#links, where: this.where() }
  }

  /** The model's types are for the site's code. Within, a row is any row. */
  #afterSave(this: ModelPages<unknown, unknown>, row: AnyRow, isNew: boolean): Promise<void> {
    return this.afterSave(row, isNew)
  }

  #wayBack({ under, ids }: Subject): string | undefined {
    const id = under?.parent.id ?? (ids.length === 1 ? ids[0] : undefined)
    return (id !== undefined && this.#links.to('show', id)) || this.#links.to('')
  }

  /** By default to the list. */
  #leadTo(address: string | undefined): void {
    this.#context.response.redirect(address ?? this.#links.to('') ?? this.url())
  }

  /** A template of the site's that has the action's name comes before the one that all models share. */
  #draw(part: Part, more: TemplateData | undefined, dataOf: () => Promise<object>): Promise<void> {
    return this.#run(async () => {
      const { root } = this.#links
      const own = this.#links.actionOf(part)
      const template = this.#context.services.templates.isOwn(own) ? own : sharedTemplateOf(part)
      this.render(template, {
        ...(await dataOf()),
        adminTab: root.startsWith('admin/') ? root : undefined,
        ...more,
      })
    })
  }

  /** A subclass may forget to await it. */
  #run(work: () => Promise<void>): Promise<void> {
    const sendVisitorsToLogOn = (error: unknown): never => {
      if (error instanceof HttpError && error.status === 403) passGate(this.#context, members)
      throw error
    }
    return this.#unawaited.watch(work().catch(sendVisitorsToLogOn))
  }
}
