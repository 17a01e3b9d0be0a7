import { GateCheck, type Visit, type VisitRequest } from '../access/visit.ts'
import type { Caller } from '../accounts/users/caller.ts'
import type { User } from '../accounts/users/user.ts'
import type { ApiScope, ApiServices } from '../api/scope.ts'
import { type SiteContext, servicesOf } from '../api/services-of.ts'
import { apiFor, type SiteApi } from '../api/site-api.ts'
import type { Language } from '../shared/languages/language.ts'
import { SetupError } from '../shared/setup-error.ts'
import { type Unawaited, unawaitedIn } from '../shared/unawaited.ts'
import { insideOf } from '../web/action.ts'
import type { Context } from '../web/context.ts'

const NO_REQUEST: VisitRequest = {
  action: '',
  address: '',
  isAddressInDoubt: true,
  headers: new Headers(),
  notes: {},
}

interface Facts {
  context?: Context
  unawaited?: Unawaited
  /** In place of the request's. */
  user?: User
  isUnrestricted?: boolean
  /** Whether that is for one write alone, and not for what its hooks go on to ask. */
  isLent?: boolean
}

const byEvent = new WeakMap<object, Asker>()

/** On whose behalf rows are read and written. */
export class Asker {
  constructor(
    readonly services: ApiServices,
    private readonly facts: Facts = {},
  ) {}

  static of(context: SiteContext): Asker {
    const services = servicesOf(context)
    const asker = byEvent.get(context) ?? new Asker(services)
    return asker.with(insideOf(context) ?? { unawaited: unawaitedIn(context) })
  }

  with(facts: Facts): Asker {
    return new Asker(this.services, { ...this.facts, ...facts })
  }

  get context(): Context | undefined {
    return this.facts.context
  }

  get isUnrestricted(): boolean {
    return this.facts.isUnrestricted ?? false
  }

  get user(): User {
    return this.facts.user ?? this.context?.user ?? this.services.users.anonymous
  }

  /** Who is really at the keyboard, for the record. */
  get actor(): User {
    return this.context?.session.impersonator ?? this.context?.user ?? this.user
  }

  get language(): Language {
    return this.context?.language ?? this.services.languages.english
  }

  get visit(): Visit {
    const { context, services } = this
    if (context) return context.gateCheck(this.user)
    if (this.facts.user)
      return new GateCheck(this.user, NO_REQUEST, services.clock(), services.rules)
    throw new SetupError(
      'A job or a script has no user, so say whose rows it means: Model.for(this).as(user), or .unrestricted() for all.',
    )
  }

  get scope(): ApiScope {
    const caller: Caller = { user: this.user, address: '', t: this.language.t }
    return this.context?.scope ?? { ...this.services, caller }
  }

  /** What a hook or a button is given. `Model.for(event)` then asks on the same behalf. */
  eventWith<More extends object>(more: More): SiteApi & { user: User } & More {
    const event = { ...apiFor(this.scope), user: this.user, ...more }
    byEvent.set(
      event,
      this.with({
        isLent: false,
        isUnrestricted: this.isUnrestricted && !this.facts.isLent,
      }),
    )
    return event
  }

  /** An action, a hook or a job waits for work that it has forgotten to await. */
  watch<T>(work: Promise<T>): Promise<T> {
    return this.facts.unawaited?.watch(work) ?? work
  }
}
