import type { User } from '../../access/user.ts'
import { runHook } from '../hooks.ts'
import { record } from '../record.ts'
import type { Scope } from '../scope.ts'
import { refuseIfInSource, removeFromSource } from '../sources/writing.ts'
import { type Changed, changeAccount, changeAccountGuarded, refuse } from '../transact.ts'

export function suspend(scope: Scope, account: User): Changed {
  return changeAccountGuarded(scope, account, async (user) => {
    if (user.status === 'suspended') return user
    await scope.sessions.endAllOf(user.id)
    await scope.links.cancelAll(user.id)
    await record(scope, 'account.suspend', user)
    return scope.users.update(user.id, { status: 'suspended', pendingEmail: null })
  })
}

export function unsuspend(scope: Scope, account: User): Changed {
  return changeAccount(scope, account, async (user) => {
    if (user.status !== 'suspended') return user
    await record(scope, 'account.unsuspend', user)
    return scope.users.update(user.id, { status: 'active' })
  })
}

export function approve(scope: Scope, account: User): Changed {
  return changeAccount(scope, account, async (user) => {
    requirePending(scope, user)
    if (user.email) await scope.mail.send('approved', user.email, { user })
    await record(scope, 'account.approve', user)
    return scope.users.update(user.id, { status: 'active' })
  })
}

/** Deletes an account only while it still waits, as another administrator may have approved it. */
export function decline(scope: Scope, account: User): Changed {
  return changeAccount(scope, account, async (user) => {
    requirePending(scope, user)
    await removeFromSource(scope, user)
    return erase(scope, user, 'account.decline')
  })
}

export function deleteAccount(scope: Scope, account: User): Changed {
  return changeAccountGuarded(scope, account, (user) => erase(scope, user, 'account.delete'))
}

async function erase(scope: Scope, user: User, event: string): Promise<User> {
  await refuseIfInSource(scope, user)
  await runHook(scope, 'delete', user)
  await record(scope, event, user)
  if (await scope.users.delete(user.id)) return user
  refuse('form', scope.caller.t('This account cannot be deleted while other records refer to it.'))
}

function requirePending({ caller }: Scope, user: User): void {
  if (user.status !== 'pending')
    refuse('form', caller.t('This account is no longer waiting for approval.'))
}
