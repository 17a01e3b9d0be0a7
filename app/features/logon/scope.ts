import type { SessionSettings } from '../../accounts/sessions/settings.ts'
import type { Caller } from '../../accounts/users/caller.ts'
import type { User } from '../../accounts/users/user.ts'
import type { Outcome } from '../../shared/outcome.ts'
import type { SourceScope } from '../../sources/scope.ts'

/** What an account may have to give besides its first proof. */
export interface SecondFactor {
  isNeededBy(user: User): boolean
  /** For someone who has just given their password again. */
  checkToConfirm(caller: Caller, user: User, code: string | undefined): Promise<Outcome>
}

export type AdmitScope = SourceScope & { secondFactor: SecondFactor }

export type LogonScope = AdmitScope & { config: SessionSettings }
