import { fold } from '../../shared/fold.ts'
import type { Translating } from '../../shared/languages/phrase.ts'
import { failureOf, type Outcome } from '../../shared/outcome.ts'
import { record } from '../audit/record.ts'
import { refuse, transact, unlessReferredTo } from '../users/transact.ts'
import type { User } from '../users/user.ts'
import { ADMIN_GROUP } from './administrators.ts'
import { checkGroupNames } from './names.ts'
import type { GroupScope } from './scope.ts'

export async function createGroup(
  scope: Pick<GroupScope, 'auditLog' | 'caller' | 'db' | 'groups'>,
  typed: string,
): Promise<Outcome<{ name: string }>> {
  const name = fold(typed)
  return (
    failureOf({ name: checkGroupNames(scope, [name]) }) ??
    transact(scope, async () => {
      if (!(await scope.groups.add(name)))
        refuse('name', scope.caller.t('There is such a group already.'))
      await record(scope, 'group.create', undefined, { group: name })
      return { name }
    })
  )
}

export function removeGroup(scope: GroupScope, typed: string): Promise<Outcome<{ name: string }>> {
  const name = fold(typed)
  const removing = transact(scope, async () => {
    if (name === ADMIN_GROUP) refuse('form', scope.caller.t('The group admin cannot be removed.'))
    const members = await scope.users.count({ group: name })
    if (!(await scope.groups.remove(name))) refuseUnknown(scope, name)
    await record(scope, 'group.remove', undefined, { group: name, members })
    return { name }
  })
  return unlessReferredTo(
    removing,
    scope.caller.t('This cannot be deleted while other records refer to it.'),
  )
}

/** Makes these the account's groups. To take any away, call it inside `changeAccountGuarded`. */
export async function setGroups(
  scope: Pick<GroupScope, 'auditLog' | 'caller' | 'groups' | 'links' | 'users'>,
  user: User,
  names: readonly string[],
): Promise<User> {
  const wanted = [...new Set(names.map(fold))].sort()
  const joined = wanted.filter((name) => !user.groups.includes(name))
  const left = user.groups.filter((name) => !wanted.includes(name))
  if (joined.length + left.length === 0) return user
  for (const group of joined) {
    await requireGroup(scope, group)
    await scope.groups.join(user.id, group)
    await record(scope, 'group.join', user, { group })
  }
  for (const group of left) {
    await scope.groups.leave(user.id, group)
    await record(scope, 'group.leave', user, { group })
  }
  // An invitation that was never used would give the group back.
  if (left.length > 0 && user.email) await scope.links.cancelInvitations(user.email)
  return (await scope.users.byId(user.id)) ?? user
}

export async function requireGroup(
  scope: Pick<GroupScope, 'caller' | 'groups'>,
  name: string,
): Promise<void> {
  if (!(await scope.groups.keep(name))) refuseUnknown(scope, name)
}

function refuseUnknown({ caller }: Translating, name: string): never {
  refuse('groups', caller.t('There is no group "{name}".', { name }))
}
