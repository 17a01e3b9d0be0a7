import type { Scope } from './scope.ts'
import type { User } from './user.ts'

/** Writes an audit entry, in the open transaction, with the caller as its actor. */
export function record(
  { auditLog, caller }: Scope,
  event: string,
  subject?: User,
  details: Record<string, unknown> = {},
): Promise<void> {
  return auditLog.add({ event, actor: caller.user, subject, address: caller.address, details })
}

/** The scope of someone who has just proved, by a password or a link, that they are `user`. */
export function actingAs(scope: Scope, user: User): Scope {
  return { ...scope, caller: { ...scope.caller, user } }
}
