import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Database } from '../../db/drizzle.ts'
import { members } from '../access/gates.ts'
import type { Permission, ResourceArgument } from '../access/rules.ts'
import type { Gate } from '../access/visit.ts'
import { Audit } from '../accounts/audit/api.ts'
import type { User } from '../accounts/users/user.ts'
import type { Accounts } from '../api/accounts.ts'
import type { Mail } from '../mail/outbox.ts'
import type { Settings } from '../settings.ts'
import type { Language } from '../shared/languages/language.ts'
import type { Query } from '../shared/site-url.ts'
import type { TemplateData } from '../shared/templates/compiler.ts'
import type { Unawaited } from '../shared/unawaited.ts'
import { endImpersonation, impersonate } from './authentication/impersonation.ts'
import { finishLogon, type LogonOptions, logoff, logon } from './authentication/logon.ts'
import type { Context } from './context.ts'
import { HttpError } from './http-errors.ts'
import { render } from './page/helpers.ts'
import type { Output } from './page/output.ts'
import { type Paging, paginate } from './page/paging.ts'
import type { Input } from './request/input.ts'
import type { PortalRequest } from './request/portal-request.ts'
import { formData, queryData, reject, validate } from './request/validation.ts'
import type { PortalResponse } from './response/response.ts'
import { type Sendable, type SendOptions, sendUntrusted } from './response/send.ts'
import { addressOf, onward, redirectAddress } from './routing/addresses.ts'
import { passGate } from './routing/guards.ts'
import { forward } from './routing/launch.ts'
import type { Cookies } from './state/cookies.ts'
import type { Flash } from './state/flashes.ts'
import type { Session } from './state/session.ts'

/** For the parts of Portico that take an action as their argument. Undefined for anything else. @internal */
export let insideOf: (action: object) => { context: Context; unawaited: Unawaited } | undefined

/** What Scripts and Controls share: the context of one request, as members of `this`. */
abstract class Action {
  /** Who may reach this action. */
  declare static access?: Gate
  /** Asks for the password again. On a Script it covers the Control too. */
  declare static sensitive?: boolean
  /** A realm: a visitor is asked for HTTP Basic credentials. On a Script it covers the Control too. */
  declare static basicAuth?: string
  /** Takes API tokens, and refuses in JSON. A Script's does not cover the Control. */
  declare static bearerAuth?: boolean
  /** `true` for the header and footer, a template's name for another layout, `false` for none. */
  static layout: string | boolean = true

  readonly #context: Context
  readonly #unawaited: Unawaited

  constructor(context: Context, unawaited: Unawaited) {
    this.#context = context
    this.#unawaited = unawaited
  }

  static {
    insideOf = (action) =>
      #context in action ? { context: action.#context, unawaited: action.#unawaited } : undefined
  }

  abstract launch(): unknown

  get config(): Settings {
    return this.#context.services.config
  }

  get input(): Input {
    return this.#context.input
  }

  /** Never null: a visitor is the anonymous user. */
  get user(): User {
    return this.#context.user
  }

  /** The administrator who is acting as `user`, if any. */
  get impersonator(): User | undefined {
    return this.#context.session.impersonator
  }

  get language(): Language {
    return this.#context.language
  }

  /** Drizzle. Inside `db.transaction`, every query joins the transaction. */
  get db(): Database {
    return this.#context.services.db
  }

  get out(): Output {
    return this.#context.out
  }

  get cookies(): Cookies {
    return this.#context.cookies
  }

  get session(): Session {
    return this.#context.session
  }

  get request(): PortalRequest {
    return this.#context.request
  }

  get response(): PortalResponse {
    return this.#context.response
  }

  get accounts(): Accounts {
    return this.#context.accounts
  }

  get audit(): Audit {
    return new Audit(this.#context.scope)
  }

  get mail(): Mail {
    return this.#context.services.mail
  }

  /** Writes a template into `out`. The template has `data` as `it`. */
  render(template: string, data?: TemplateData): void {
    this.out.write(render(this.#context, template, data))
  }

  json(value: unknown, status?: number): void {
    this.#context.response.json(value, status)
  }

  /** Answers with a file, bytes or a stream, or with 304 if the browser has it already. */
  send(what: Sendable, options: SendOptions = {}): Promise<void> {
    return this.#unawaited.watch(sendUntrusted(this.#context, what, options))
  }

  /** Runs another action's Script on this same context, if its gate allows. */
  forward(action: string): Promise<void> {
    return this.#unawaited.watch(forward(this.#context, action))
  }

  /** Answers 303 to an action or an address in this site. To leave the site, pass a `URL`. */
  redirect(target?: string | URL, query?: Query): void {
    this.#context.response.redirect(redirectAddress(this.#context, target, query))
  }

  /** Answers 303 to where `next` leads, or else to the user's landing page. */
  redirectOnward(): void {
    this.#context.response.redirect(onward(this.#context))
  }

  /** The address of an action, or of the default action. */
  url(action?: string, query?: Query): string {
    return addressOf(this.#context, action, query)
  }

  hasAction(name: string): boolean {
    return this.#context.services.routes.find(name) !== undefined
  }

  /** Splits `total` rows into pages, and picks the one that `?page=` asks for. */
  paginate(total: number, size = 20): Paging {
    return paginate(this.#context, total, size)
  }

  /** Leaves a message for the next page, which translates it. */
  flash(text: string, kind: Flash['kind'] = 'success'): void {
    this.#context.flashes.add({ text, kind })
  }

  notFound(): never {
    throw new HttpError(404, `"${this.request.action}" called notFound().`)
  }

  /** Checks a Control's form, or a Script's query, with any Standard Schema, and rejects bad input. */
  validate<Valid>(schema: StandardSchemaV1<unknown, Valid>): Promise<Valid> {
    const { input, t } = this.#context
    const data =
      this instanceof Control && input.form ? formData(input.form) : queryData(input.query)
    return this.#unawaited.watch(validate(schema, data, t))
  }

  /** Shows the form again, 422, with messages by field name or one for the whole form. */
  reject(errors: string | Record<string, string | string[]>): never {
    reject(errors)
  }

  /** Returns the member. A visitor is sent to log on, and the action ends here. */
  authenticateUser(): User {
    passGate(this.#context, members)
    return this.user
  }

  /** Asks the site's rules. */
  can<Name extends Permission>(action: Name, ...[resource]: ResourceArgument<Name>): boolean {
    return this.#context.gateCheck().can(action, resource)
  }

  /** Asks the site's rules, and answers 403 unless they grant it. */
  authorize<Name extends Permission>(action: Name, ...[resource]: ResourceArgument<Name>): void {
    const { isGranted, reason } = this.#context.services.rules.decide(this.user, action, resource)
    if (!isGranted) throw new HttpError(403, reason)
  }

  /**
   * Starts a session for `user`, and redirects to `next` or the site's page after logon. If they
   * are refused, or must give a code first, the action ends here.
   */
  logon(user: User, options: LogonOptions = {}): Promise<void> {
    return this.#unawaited.watch(logon(this.#context, user, options))
  }

  /** Takes the code that a logon waits for, and goes on as `logon` does. A wrong one is rejected. */
  finishLogon(code: string): Promise<void> {
    return this.#unawaited.watch(finishLogon(this.#context, code))
  }

  /** Lets the administrator at hand act as `member`, and redirects to that member's first page. */
  impersonate(member: User): Promise<void> {
    return this.#unawaited.watch(impersonate(this.#context, member))
  }

  endImpersonation(): Promise<void> {
    return this.#unawaited.watch(endImpersonation(this.#context))
  }

  /** Ends the session, and redirects to the site's page after logoff. */
  logoff(): Promise<void> {
    return this.#unawaited.watch(logoff(this.#context))
  }

  /** Encrypts a JSON value under the site's secret, say for a hidden field. */
  seal(purpose: string, value: unknown): string {
    return this.#context.services.keyring.seal(`action ${purpose}`, value)
  }

  /** Undefined unless this site sealed it, for the same purpose. */
  unseal(purpose: string, sealed: string | undefined): unknown {
    return this.#context.services.keyring.unseal(`action ${purpose}`, sealed ?? '')
  }

  /** Translates `text`, which is its own key, and fills its `{placeholders}`. */
  t(text: string, values?: Record<string, unknown>): string {
    return this.#context.t(text, values)
  }
}

/**
 * Assembles a page. `actions/notes.ts` answers GET `?action=notes`.
 *
 * @example
 * export default class NotesScript extends Script {
 *   async launch() {
 *     this.render('notes', { notes: await this.db.select().from(notes) })
 *   }
 * }
 */
export abstract class Script extends Action {
  /** A label, to link this page from the header for those who may open it. */
  declare static menu?: string
}

/**
 * Takes a form. `controls/notes.ts` answers POST `?action=notes`.
 *
 * @example
 * export default class NotesControl extends Control {
 *   async launch() {
 *     const { text } = await this.validate(z.object({ text: z.string().min(1) }))
 *     await this.db.insert(notes).values({ text, ownerId: this.user.id })
 *     return this.redirect('notes')
 *   }
 * }
 */
export abstract class Control extends Action {
  /** Add `GET` only for a form that changes nothing, such as a search. */
  static methods: readonly string[] = ['POST']
  /** `false` drops the origin and token checks, for a webhook that proves itself in another way. */
  static csrf = true
  /** The largest body that this Control takes, in place of `limits.bodyBytes`. */
  declare static bodyBytes?: number
}
