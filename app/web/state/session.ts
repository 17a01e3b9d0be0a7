import type { Site } from '../../../db/site.ts'
import type { StoredSession } from '../../accounts/sessions/sessions.ts'
import type { SessionSettings } from '../../accounts/sessions/settings.ts'
import type { User } from '../../accounts/users/user.ts'
import type { ApiServices } from '../../api/scope.ts'
import { mayImpersonate } from '../../features/impersonation/impersonation.ts'
import type { ImpersonationSettings } from '../../features/impersonation/settings.ts'
import { secondsBetween } from '../../shared/clock.ts'
import { isToken } from '../../shared/secrets/tokens.ts'
import type { IncomingRequest } from '../request/request.ts'
import type { CookieJar } from './cookies.ts'

export type SessionValues = Site extends { session: infer Values }
  ? // An ejected built-in keeps values of its own.
    Values & Record<`portico.${string}`, unknown>
  : Record<string, unknown>

type Services = Pick<ApiServices, 'sessions' | 'users' | 'auditLog' | 'keyring'> & {
  config: SessionSettings & ImpersonationSettings
}

/** JSON values that last from request to request. A visitor's carry over when they log on. */
export interface Session {
  get<Key extends keyof SessionValues & string>(key: Key): SessionValues[Key] | undefined
  set<Key extends keyof SessionValues & string>(key: Key, value: SessionValues[Key]): void
  delete(key: keyof SessionValues & string): void
  /** Encrypts the value under `SITE_SECRET`, for this user alone. `delete` removes it. */
  setSealed(key: string, value: unknown): void
  getSealed(key: string): unknown
  /** Gives the session a new token, so that a stolen copy of the old one stops working. */
  renew(): Promise<void>
}

/** The name that the config's `identify` gave when the session began. */
export const IDENTITY_KEY = 'portico.identity'
/** Holds the id of the member whom an administrator acts as, and prefixes the values set meanwhile. */
const ACTING_KEY = 'portico.acting'

export class RequestSession implements Session {
  #stored: StoredSession | undefined
  #requestUser: User | undefined
  #impersonated: User | undefined
  #values = new Map<string, unknown>()
  readonly #changed = new Set<string>()

  constructor(
    private readonly cookies: CookieJar,
    private readonly services: Services,
    private readonly request: IncomingRequest,
  ) {}

  get id(): number | undefined {
    return this.#stored?.id
  }

  get user(): User {
    return (
      this.#impersonated ?? this.#stored?.user ?? this.#requestUser ?? this.services.users.anonymous
    )
  }

  get impersonator(): User | undefined {
    return this.#impersonated && this.#stored?.user
  }

  /** Whether the password was typed again a short while ago. */
  get isConfirmed(): boolean {
    const at = !this.#impersonated && this.#stored?.confirmedAt
    return Boolean(
      at &&
        secondsBetween(at, this.request.startedAt) < this.services.config.sessions.confirmSeconds,
    )
  }

  get hasChanged(): boolean {
    return this.#changed.size > 0 && !this.isForOneRequest
  }

  /** Whether the user is here for this request only, so that nothing is stored. */
  get isForOneRequest(): boolean {
    return this.#requestUser !== undefined
  }

  /** What carries over when `user` logs on. One member's values never pass to another. */
  valuesFor(user: User): Record<string, unknown> {
    const areTheirs = this.user.isAnonymous || (this.user.id === user.id && !this.#impersonated)
    return areTheirs ? Object.fromEntries(this.#values) : {}
  }

  get(key: string): unknown {
    return this.#values.get(this.#storedKey(key))
  }

  set(name: string, value: unknown): void {
    const key = this.#storedKey(name)
    if (value === undefined) this.#values.delete(key)
    else this.#values.set(key, value)
    this.#changed.add(key)
  }

  delete(key: string): void {
    this.set(key, undefined)
  }

  setSealed(key: string, value: unknown): void {
    this.set(key, this.sealFor(this.user, key, value))
  }

  getSealed(key: string): unknown {
    const sealed = this.get(key)
    if (typeof sealed !== 'string') return undefined
    return this.services.keyring.unseal(purposeOf(this.user, key), sealed)
  }

  sealFor(user: User, key: string, value: unknown): string | undefined {
    return value === undefined ? value : this.services.keyring.seal(purposeOf(user, key), value)
  }

  /** Begins an impersonation, or ends it and drops the values that it has set. */
  async actAs(member: User | undefined): Promise<void> {
    const stale = [...this.#values.keys()].filter((key) => key.startsWith(ACTING_KEY))
    await this.services.sessions.change(
      this.id ?? 0,
      member ? { [ACTING_KEY]: member.id } : {},
      member ? [] : stale,
    )
    for (const key of stale) this.#values.delete(key)
    this.#impersonated = member
  }

  useForOneRequest(user: User): void {
    this.#hold(undefined)
    this.#requestUser = user
  }

  async renew(): Promise<void> {
    const stored = this.#stored
    const token = stored && (await this.services.sessions.renew(stored.id))
    if (token) this.#sendToken(token, stored.remember)
  }

  async load(): Promise<void> {
    const token = this.cookies.get(this.cookies.nameOf('session'))
    if (token === undefined) return
    const stored = isToken(token)
      ? await this.services.sessions.find(token, this.request)
      : undefined
    // A dead cookie is left alone: the browser may have got a new one since it sent this request.
    this.#hold(stored)
    if (stored && ACTING_KEY in stored.data) await this.#resumeActing(stored)
  }

  /** Takes up a session that has just been opened. */
  adopt(opened: StoredSession & { token: string }): void {
    this.#hold(opened)
    this.#sendToken(opened.token, opened.remember)
  }

  /** Lets go of a session that has ended. */
  forget(): void {
    this.#hold(undefined)
    this.cookies.delete(this.cookies.nameOf('session'))
  }

  noteConfirmed(): void {
    if (this.#stored) this.#stored.confirmedAt = this.request.startedAt
  }

  async save(): Promise<void> {
    const { sessions } = this.services
    if (this.#stored) {
      const set = Object.fromEntries([...this.#values].filter(([key]) => this.#changed.has(key)))
      const removed = [...this.#changed].filter((key) => !this.#values.has(key))
      await sessions.change(this.#stored.id, set, removed)
    } else if (this.#values.size > 0) {
      this.adopt(
        await sessions.open(
          { user: this.user, data: this.valuesFor(this.user), remember: false },
          this.request,
        ),
      )
    }
  }

  #hold(stored: StoredSession | undefined): void {
    this.#stored = stored
    this.#requestUser = undefined
    this.#impersonated = undefined
    this.#values = new Map(Object.entries(stored?.data ?? {}))
    this.#changed.clear()
  }

  /** If it may not go on, the session ends: a form meant for the member must not run as the administrator. */
  async #resumeActing({ id, user, data }: StoredSession): Promise<void> {
    const { users, sessions, auditLog, config } = this.services
    const subject = await users.byId(Number(data[ACTING_KEY]))
    if (subject && config.impersonation && mayImpersonate(user, subject)) {
      this.#impersonated = subject
      return
    }
    this.#hold(undefined)
    const entry = { actor: user, subject, address: this.request.address, details: {} }
    if (await sessions.end(id)) await auditLog.add({ event: 'impersonation.end', ...entry })
  }

  #storedKey(key: string): string {
    return this.#impersonated && key !== IDENTITY_KEY ? `${ACTING_KEY} ${key}` : key
  }

  #sendToken(token: string, remember: boolean): void {
    const maxAge = (remember && this.services.config.sessions.rememberSeconds) || undefined
    this.cookies.set(this.cookies.nameOf('session'), token, { maxAge })
  }
}

function purposeOf(user: User, key: string): string {
  return `session ${user.id} ${key}`
}
