import type { User } from '../../accounts/users/user.ts'
import { Refusal } from '../../shared/outcome.ts'
import type { Scope } from '../../portal/services.ts'
import { ADMIN_GROUP } from '../../accounts/users/transact.ts'

/** Asked at the start, and again on every request. */
export function mayImpersonate(administrator: User, member: User): boolean {
  return (
    administrator.groups.includes(ADMIN_GROUP) &&
    !member.groups.includes(ADMIN_GROUP) &&
    member.status === 'active'
  )
}

/** Whoever acts as somebody else must not gain, or take away, a way into that account. */
export function refuseImpersonator({ caller }: Scope): void {
  if (!caller.impersonator) return
  throw new Refusal(caller.t('This cannot be done while you act as somebody else.'))
}
