import { type Changed, lockAccount, refuse, transact } from '../users/transact.ts'
import type { User } from '../users/user.ts'
import type { GroupScope } from './scope.ts'

export const ADMIN_GROUP = 'admin'

/** `changeAccount` for a change that could take away an administrator. One must be left. */
export function changeAccountGuarded(
  scope: Pick<GroupScope, 'caller' | 'db' | 'groups' | 'users'>,
  { id }: Pick<User, 'id'>,
  work: (latest: User) => Promise<User>,
): Changed {
  return transact(scope, async () => {
    const before = await lockAccount(scope, id)
    const user = await work(before)
    const wasAdministrator = before.status === 'active' && before.groups.includes(ADMIN_GROUP)
    if (wasAdministrator && !(await keepsAdministrator(scope, id))) {
      refuse(
        'form',
        scope.caller.t('{name} is the last administrator. Appoint another first.', {
          name: before,
        }),
      )
    }
    return { user }
  })
}

async function keepsAdministrator(
  scope: Pick<GroupScope, 'groups' | 'users'>,
  changedId: number,
): Promise<boolean> {
  const changed = await scope.users.byId(changedId)
  if (changed?.status === 'active' && changed.groups.includes(ADMIN_GROUP)) return true
  // Counted under this lock, so that two changes can never each count on the other's victim.
  await scope.groups.lock(ADMIN_GROUP)
  return hasAdministrator(scope)
}

export async function hasAdministrator({ users }: Pick<GroupScope, 'users'>): Promise<boolean> {
  return (await users.count({ group: ADMIN_GROUP, status: 'active' })) > 0
}
