import type { Diversion } from '../access/settings.ts'
import { GateCheck } from '../access/visit.ts'
import type { Caller } from '../accounts/users/caller.ts'
import type { User } from '../accounts/users/user.ts'
import { Accounts } from '../api/accounts.ts'
import type { ApiScope, ApiServices } from '../api/scope.ts'
import type { Settings } from '../settings.ts'
import type { ActionPaths } from '../shared/action-paths.ts'
import type { Language } from '../shared/languages/language.ts'
import type { Translate } from '../shared/languages/phrase.ts'
import type { Templates } from '../shared/templates/templates.ts'
import type { FieldCache } from './page/field-cache.ts'
import { FormState } from './page/form-state.ts'
import type { PageHelpers } from './page/helper-types.ts'
import { OutputBuffer } from './page/output.ts'
import type { Forwarding } from './request/forwarding.ts'
import { RequestInput } from './request/input.ts'
import type { IncomingRequest } from './request/request.ts'
import { PendingResponse } from './response/response.ts'
import type { SecurityHeaders } from './response/security-headers.ts'
import type { StaticFiles } from './response/static-files.ts'
import type { Routes } from './routing/routes.ts'
import { CookieJar } from './state/cookies.ts'
import { Flashes } from './state/flashes.ts'
import { KnownBrowser } from './state/known-browser.ts'
import { RequestSession } from './state/session.ts'

/** What a portal sets up once, and every request uses. */
export interface WebServices extends ApiServices {
  config: Settings
  isDevelopment: boolean
  diversions: readonly Diversion[]
  /** Absent when a field's markup is the site's own, and so could depend on anything. */
  fieldCaches: Map<Language, FieldCache> | undefined
  staticFiles: StaticFiles
  forwarding: Forwarding
  routes: Routes<Context>
  /** With `readableUrls: false`, the paths that only redirect. */
  formerPaths: ActionPaths | undefined
  templates: Templates<PageHelpers>
  securityHeaders: SecurityHeaders
}

/** Everything about one request, shared by its Control and its Scripts. */
export class Context {
  readonly input: RequestInput
  readonly cookies: CookieJar
  readonly session: RequestSession
  /** The Scripts that are running, outermost first. */
  readonly trail: string[] = []
  response = new PendingResponse()
  out = new OutputBuffer()
  forms = new FormState()
  restartDeadline = (): void => {}
  layout: string | boolean = true
  /** Set while a rejected form is shown again. */
  errors: Map<string, string[]> | undefined
  /** Set for an action that programs call: its refusals are JSON, and never lead to another page. */
  answersInJson = false
  /** Made at the first template, and again when the user changes. */
  helpers: PageHelpers | undefined
  #spoken: { reader: User; language: Language } | undefined

  constructor(
    readonly services: WebServices,
    readonly request: IncomingRequest,
  ) {
    this.input = new RequestInput(request.search)
    this.cookies = new CookieJar(request.headers.get('cookie'), services.siteUrl, services.config)
    this.session = new RequestSession(this.cookies, services, request)
  }

  /** Random, and known to nobody before the response is. */
  get nonce(): string {
    return this.request.id
  }

  get user(): User {
    return this.session.user
  }

  /** An administrator who acts as somebody else keeps their own. */
  get language(): Language {
    const reader = this.session.impersonator ?? this.user
    if (this.#spoken?.reader !== reader) {
      const { languages } = this.services
      const language = languages.find(reader.language) ?? this.#browserLanguage ?? languages.default
      this.#spoken = { reader, language }
    }
    return this.#spoken.language
  }

  get t(): Translate {
    return this.language.t
  }

  get #browserLanguage(): Language | undefined {
    return this.services.languages.accepted(this.request.headers.get('accept-language'))
  }

  /** A token, not a browser's session, has brought the user to an action that programs call. */
  get isProgram(): boolean {
    return this.answersInJson && this.session.isForOneRequest
  }

  get flashes(): Flashes {
    return new Flashes(this.cookies, this.services.keyring)
  }

  get knownBrowser(): KnownBrowser {
    return new KnownBrowser(this.cookies, this.services.keyring)
  }

  get scope(): ApiScope {
    const { session, request, cookies } = this
    const caller: Caller = {
      user: session.user,
      impersonator: session.impersonator,
      sessionId: session.id,
      isConfirmed: session.isConfirmed,
      waitingToken: cookies.get(cookies.nameOf('waiting')),
      providerProof: String(session.get('portico.proof') ?? ''),
      address: request.address,
      userAgent: request.userAgent,
      browser: this.knownBrowser.read(),
      browserLanguage: this.#browserLanguage?.tag,
      t: this.t,
    }
    return { ...this.services, caller, visit: () => this.gateCheck() }
  }

  get accounts(): Accounts {
    return new Accounts(this.scope)
  }

  /** A new question for gates and rules. */
  gateCheck(user = this.user): GateCheck {
    const { request, services, session } = this
    return new GateCheck(user, request, request.startedAt, services.rules, session.impersonator)
  }

  /** Drops the page and the response so far. */
  startOver(): void {
    this.response = new PendingResponse()
    this.out = new OutputBuffer()
    this.forms = new FormState()
    this.errors = undefined
  }
}
