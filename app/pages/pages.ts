import type { Model } from '../models/model.ts'
import type { Unawaited } from '../shared/unawaited.ts'
import { Control, insideOf, type Script } from '../web/action.ts'
import type { Context } from '../web/context.ts'
import { declareFamily } from '../web/routing/families.ts'
import { BUTTON_FIELD } from './buttons.ts'
import { ModelPages } from './model-pages.ts'
import type { PagesOptions } from './options.ts'
import { Plan } from './plan.ts'

/** Takes the forms of a model's pages, by handing each to the method that is meant for it. */
class PagesControl extends Control {
  launch(): Promise<void> {
    const { context, unawaited } = insideOf(this) ?? this.notFound()
    const { script, member } = context.services.routes.find(this.request.action) ?? {}
    // The member's own Script may have replaced the pages' class, or extended it.
    const pages =
      [script, member?.rootScript]
        .map((Class) => Class?.prototype instanceof ModelPages && new Class(context, unawaited))
        .find((each) => each instanceof ModelPages) ?? this.notFound()
    if (member?.part === 'delete') return pages.delete()
    const isButton =
      member?.part === '' || (member?.part === 'show' && this.input.get(BUTTON_FIELD))
    return isButton ? pages.press() : pages.save()
  }
}

type Statics = Pick<
  typeof Script,
  keyof typeof Script & ('access' | 'basicAuth' | 'bearerAuth' | 'layout' | 'menu' | 'sensitive')
>

export interface PagesClass<Row, Values> extends Statics {
  new (...internal: never[]): ModelPages<Row, Values>
  /** The Control of these pages' forms, to be extended in `controls/`. */
  readonly Control: typeof PagesControl
}

/**
 * A Script to extend, which brings a list, a page for each row, and forms to create, edit and delete.
 *
 * @example
 * export default class extends pages(Tickets, { columns: ['title', 'dueAt'], children: [Comments] }) {
 *   static menu = 'Tickets'
 * }
 */
export function pages<Row, Values>(
  model: Model<Row, Values>,
  options?: NoInfer<PagesOptions<Row, Values>>,
): PagesClass<Row, Values>
export function pages(model: Model, options: PagesOptions = {}): PagesClass<unknown, unknown> {
  const plan = new Plan(model, options, PagesControl)
  class Pages extends ModelPages<unknown, unknown> {
    static readonly Control = PagesControl

    constructor(context: Context, unawaited: Unawaited) {
      super(context, unawaited, plan)
    }
  }
  declareFamily(Pages, plan)
  return Pages
}
