import type { User } from '../users/user.ts'
import type { AuditScope } from './scope.ts'

/** Writes an audit entry, in the open transaction, with the caller, or whoever acts as them, as its actor. */
export function record(
  { auditLog, caller }: AuditScope,
  event: string,
  subject?: User,
  details: Record<string, unknown> = {},
): Promise<void> {
  const { user, impersonator, address } = caller
  const all = impersonator ? { ...details, impersonating: user.username } : details
  return auditLog.add({ event, actor: impersonator ?? user, subject, address, details: all })
}
