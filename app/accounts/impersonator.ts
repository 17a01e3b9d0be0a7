import type { User } from '../access/user.ts'
import { Refusal } from './outcome.ts'
import type { Scope } from './scope.ts'
import { ADMIN_GROUP } from './transact.ts'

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
