import { sql } from 'drizzle-orm'
import { z } from 'zod'
import { record } from '../../accounts/audit/record.ts'
import { requireGroup, setGroups } from '../../accounts/groups/groups.ts'
import { checkGroupNames } from '../../accounts/groups/names.ts'
import { mailLink, takeLink } from '../../accounts/links/mailed-links.ts'
import type { Link } from '../../accounts/links/store.ts'
import { checkEmail } from '../../accounts/users/names.ts'
import { lockAccount, transact } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import { fold, tidy } from '../../shared/fold.ts'
import { isSameMailbox } from '../../shared/mailbox.ts'
import { fail, failureOf, type Outcome } from '../../shared/outcome.ts'
import { invitationCounters } from './counters.ts'
import type { InvitationScope } from './scope.ts'

export interface Invitation {
  id: number
  email: string
  groups: string[]
  /** Null until its mail has been sent. */
  expiresAt: Date | null
}

export function toInvitation({ id, email, data, expiresAt }: Link): Invitation {
  return { id, email, groups: z.array(z.string()).parse(data.groups), expiresAt }
}

export async function invite(
  scope: InvitationScope,
  typed: string,
  names: readonly string[],
): Promise<Outcome> {
  const { links, config, caller } = scope
  if (config.registration.mode === 'closed')
    return fail('form', caller.t('Registration is closed.'))
  const email = tidy(typed)
  const groups = [...new Set(names.map(fold))].sort()
  await scope.throttles.count(invitationCounters(scope, email))
  return (
    failureOf({ email: await checkEmail(scope, email), groups: checkGroupNames(scope, names) }) ??
    transact(scope, async () => {
      // Two at once must not both stand.
      await scope.db.execute(
        sql`select pg_advisory_xact_lock(hashtext(${`invite ${fold(email)}`}))`,
      )
      for (const name of groups) await requireGroup(scope, name)
      // The older one may grant other groups.
      await links.cancelInvitations(email)
      await mailLink(scope, 'invite', email, { data: { groups } })
      await record(scope, 'invitation.send', undefined, { email, groups })
      return {}
    })
  )
}

export function revokeInvitation(
  scope: Pick<InvitationScope, 'auditLog' | 'caller' | 'db' | 'links'>,
  id: number,
): Promise<Outcome> {
  return transact(scope, async () => {
    const { email } = await takeLink(scope, { id, purpose: 'invite' })
    await record(scope, 'invitation.revoke', undefined, { email })
    return {}
  })
}

/**
 * For somebody who was invited, came by another road, and has now shown that the address is
 * theirs. They get what the invitation would have given. Call it inside `changeAccount`.
 */
export async function claimInvitation(scope: InvitationScope, user: User): Promise<User> {
  const alike = await scope.links.invitationsTo(user.email ?? '')
  const link = alike.find(({ email }) => isSameMailbox(email, user.email))
  const isLive = link && (link.expiresAt === null || link.expiresAt > scope.clock())
  const mayAccept = user.status !== 'suspended' && scope.config.registration.mode !== 'closed'
  if (!isLive || !mayAccept || !(await scope.links.take(link))) return user
  if (user.status === 'pending') {
    await record(scope, 'account.approve', user, { way: 'invitation' })
    await scope.users.update(user.id, { status: 'active' })
  }
  await setGroups(scope, user, [
    ...user.groups,
    ...(await remainingOf(scope, toInvitation(link).groups)),
  ])
  return lockAccount(scope, user.id)
}

/** A group that was removed meanwhile must not come back. */
export async function remainingOf(
  scope: Pick<InvitationScope, 'groups'>,
  groups: string[],
): Promise<string[]> {
  const remaining: string[] = []
  for (const name of groups) if (await scope.groups.keep(name)) remaining.push(name)
  return remaining
}
