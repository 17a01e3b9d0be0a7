import { describeDuration } from '../../language/duration.ts'
import { randomToken } from '../../secrets/tokens.ts'
import { type Failure, fail, type Outcome } from '../outcome.ts'
import type { Scope } from '../scope.ts'
import type { Link, LinkPurpose } from '../stores/links.ts'
import type { User } from '../user.ts'

/** For each purpose: the action that the link opens, and the setting for its life. */
const KINDS = {
  reset: { action: 'resetpw', lifetime: 'resetSeconds' },
  verify: { action: 'verify', lifetime: 'verifySeconds' },
  'change-email': { action: 'verify', lifetime: 'verifySeconds' },
} as const

export interface OpenedLink extends Link {
  token: string
  user: User
}

/** Queues the mail named after `purpose`. Call it in the transaction of its cause. */
export async function mailLink(
  scope: Scope,
  purpose: LinkPurpose,
  user: User,
  email: string,
): Promise<void> {
  const { config, siteUrl, mail, links } = scope
  const token = randomToken()
  const lifetimeSeconds = config.links[KINDS[purpose].lifetime]
  const link = siteUrl.origin + siteUrl.action(KINDS[purpose].action, { token })
  const lifetime = describeDuration(lifetimeSeconds)
  const mailId = await mail.send(purpose, email, { user, link, lifetime })
  await links.add(token, { purpose, userId: user.id, email, mailId, lifetimeSeconds })
}

/** The live link that `token` stands for, if it leads to this action. */
export async function openLink(
  { links, users }: Scope,
  action: 'resetpw' | 'verify',
  token: string,
): Promise<OpenedLink | undefined> {
  const link = await links.find(
    token,
    action === 'resetpw' ? ['reset'] : ['verify', 'change-email'],
  )
  const user = link && (await users.byId(link.userId))
  return user && { ...link, token, user }
}

/** Ends the link and its siblings and does `work`, in one transaction. Only one caller gets through. */
export function spendLink(
  scope: Scope,
  link: OpenedLink,
  work: (user: User) => Promise<User>,
): Promise<Outcome<{ user: User }>> {
  const { db, users, links } = scope
  return db.transaction(async () => {
    const user = await users.lock(link.userId)
    if (!user || !(await links.find(link.token, [link.purpose]))) return deadLink(scope)
    await links.cancel(user.id, [link.purpose])
    return { ok: true, user: await work(user) }
  })
}

export function deadLink({ caller: { t } }: Scope): Failure {
  return fail('token', t('This link has expired or was already used.'))
}
