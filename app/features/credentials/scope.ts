import type { AuditScope } from '../../accounts/audit/scope.ts'
import type { UserScope } from '../../accounts/users/scope.ts'
import type { User } from '../../accounts/users/user.ts'
import type { Mail } from '../../mail/outbox.ts'

/** Something besides a password that an account can have, such as passkeys. */
export interface CredentialKind {
  /** Whether the account could log on with this alone. A kind that is switched off says no. */
  canLogOn?(user: User): Promise<boolean>
  /** Returns how many it removed. */
  removeAll?(user: User): Promise<number>
}

export type CredentialScope = UserScope &
  AuditScope & { mail: Mail; credentials: readonly CredentialKind[] }
