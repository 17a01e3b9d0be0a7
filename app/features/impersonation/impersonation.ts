import { ADMIN_GROUP } from '../../accounts/groups/administrators.ts'
import type { User } from '../../accounts/users/user.ts'

/** Asked at the start, and again on every request. */
export function mayImpersonate(administrator: User, member: User): boolean {
  return (
    administrator.groups.includes(ADMIN_GROUP) &&
    !member.groups.includes(ADMIN_GROUP) &&
    member.status === 'active'
  )
}
