import type { User } from '../users/user.ts'
import type { Scope } from '../../portal/services.ts'

/** Writes an audit entry, in the open transaction, with the caller, or whoever acts as them, as its actor. */
export function record(
  { auditLog, caller }: Scope,
  event: string,
  subject?: User,
  details: Record<string, unknown> = {},
): Promise<void> {
  const { user, impersonator, address } = caller
  const all = impersonator ? { ...details, impersonating: user.username } : details
  return auditLog.add({ event, actor: impersonator ?? user, subject, address, details: all })
}

/** The scope of someone who has just proved, by a password or a link, that they are `user`. */
export function actingAs(scope: Scope, user: User): Scope {
  return { ...scope, caller: { ...scope.caller, user } }
}
