import { sql } from 'drizzle-orm'
import { record } from '../../accounts/audit/record.ts'
import { changeAccountGuarded } from '../../accounts/groups/administrators.ts'
import { runHook } from '../../accounts/users/hooks.ts'
import {
  type Changed,
  changeAccount,
  refuse,
  unlessReferredTo,
} from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import type { Translating } from '../../shared/languages/phrase.ts'
import { refuseIfInSource, removeFromSource } from '../../sources/writing.ts'
import { leaveAllTeams } from '../teams/memberships.ts'
import type { StatusScope } from './scope.ts'

export function suspend(scope: StatusScope, account: User): Changed {
  return changeAccountGuarded(scope, account, async (user) => {
    if (user.status === 'suspended') return user
    await scope.sessions.endAllOf(user.id)
    await scope.links.cancelAll(user.id)
    await record(scope, 'account.suspend', user)
    return scope.users.update(user.id, {
      status: 'suspended',
      awaitsApproval: user.status === 'pending',
      pendingEmail: null,
    })
  })
}

/** An account that was waiting for approval waits again. */
export function unsuspend(
  scope: Pick<StatusScope, 'auditLog' | 'caller' | 'db' | 'users'>,
  account: User,
): Changed {
  return changeAccount(scope, account, async (user) => {
    if (user.status !== 'suspended') return user
    await record(scope, 'account.unsuspend', user)
    const status = sql`case when awaits_approval then 'pending' else 'active' end`
    return scope.users.update(user.id, { status, awaitsApproval: false })
  })
}

export function approve(scope: StatusScope, account: User): Changed {
  return changeAccount(scope, account, async (user) => {
    requirePending(scope, user)
    if (user.email) await scope.mail.send('approved', user.email, { user })
    await record(scope, 'account.approve', user)
    return scope.users.update(user.id, { status: 'active' })
  })
}

/** Deletes an account only while it still waits, as another administrator may have approved it. */
export function decline(scope: StatusScope, account: User): Changed {
  const declining = changeAccount(scope, account, async (user) => {
    requirePending(scope, user)
    await removeFromSource(scope, user)
    return erase(scope, user, 'account.decline')
  })
  return unlessInUse(scope, declining)
}

export function deleteAccount(scope: StatusScope, account: User): Changed {
  return unlessInUse(
    scope,
    changeAccountGuarded(scope, account, (user) => erase(scope, user, 'account.delete')),
  )
}

async function erase(scope: StatusScope, user: User, event: string): Promise<User> {
  await refuseIfInSource(scope, user)
  await runHook(scope, 'delete', user)
  await leaveAllTeams(scope, user)
  await record(scope, event, user)
  await scope.users.delete(user.id)
  return user
}

function unlessInUse({ caller: { t } }: Translating, deleting: Changed): Changed {
  return unlessReferredTo(
    deleting,
    t('This account cannot be deleted while other records refer to it.'),
  )
}

function requirePending({ caller }: Translating, user: User): void {
  if (user.status !== 'pending')
    refuse('form', caller.t('This account is no longer waiting for approval.'))
}
