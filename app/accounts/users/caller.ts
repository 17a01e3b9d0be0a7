import type { Translate } from '../../shared/languages/phrase.ts'
import { Refusal } from '../../shared/outcome.ts'
import type { User } from './user.ts'

/** Who is asking, in terms that know nothing of HTTP. */
export interface Caller {
  readonly user: User
  /** The administrator who is acting as `user`. */
  readonly impersonator?: User
  readonly sessionId?: number
  /** Whether they have just proved again who they are. */
  readonly isConfirmed?: boolean
  /** Stands for a logon that waits for its second factor. */
  readonly waitingToken?: string
  /** From a provider's answer about somebody who has no account yet. */
  readonly providerProof?: string
  readonly address: string
  readonly userAgent?: string
  /** The browser's id and the accounts that it has logged on to. */
  readonly browser?: { id: string; userIds: number[] }
  /** Of the site's languages, the one that their browser asks for. */
  readonly browserLanguage?: string
  readonly t: Translate
}

/** The scope of someone who has just proved, by a password or a link, that they are `user`. */
export function actingAs<Scope extends { caller: Caller }>(scope: Scope, user: User): Scope {
  return { ...scope, caller: { ...scope.caller, user } }
}

/** Whoever acts as somebody else must not gain, or take away, a way into that account. */
export function refuseImpersonator({ caller }: { caller: Caller }): void {
  if (!caller.impersonator) return
  throw new Refusal(caller.t('This cannot be done while you act as somebody else.'))
}
