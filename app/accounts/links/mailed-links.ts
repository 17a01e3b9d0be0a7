import { setTimeout as sleep } from 'node:timers/promises'
import { recipientLanguage } from '../../mail/recipient-language.ts'
import type { Translating } from '../../shared/languages/phrase.ts'
import { type Failure, fail } from '../../shared/outcome.ts'
import { randomToken } from '../../shared/secrets/tokens.ts'
import { refuse } from '../users/transact.ts'
import type { User } from '../users/user.ts'
import type { LinkScope } from './scope.ts'
import type { Link } from './store.ts'

/** For each mail: the action that the link opens, and the setting for its life. */
const KINDS = {
  reset: { action: 'resetpw', lifetime: 'resetSeconds' },
  'first-password': { action: 'resetpw', lifetime: 'inviteSeconds' },
  verify: { action: 'verify', lifetime: 'verifySeconds' },
  'change-email': { action: 'verify', lifetime: 'verifySeconds' },
  register: { action: 'verify', lifetime: 'verifySeconds' },
  invite: { action: 'register', lifetime: 'inviteSeconds' },
  logon: { action: 'logon/link', lifetime: 'logonSeconds' },
} as const

export const PURPOSES_OF = {
  resetpw: ['reset'],
  verify: ['verify', 'change-email', 'register', 'invite'],
  register: ['invite'],
  setup: ['setup'],
  'logon/link': ['logon'],
} as const

/** Well above the time it takes to queue a mail, which would otherwise show who has an account. */
const ANSWER_AFTER_MS = 250

/** Queues the mail named after `kind`. Call it in the transaction of its cause. */
export async function mailLink(
  scope: LinkScope,
  kind: keyof typeof KINDS,
  email: string,
  { user, data, next }: { user?: User; data?: Link['data']; next?: string },
): Promise<void> {
  const { config, siteUrl, mail, links } = scope
  const token = randomToken()
  const lifetimeSeconds = config.links[KINDS[kind].lifetime]
  const link = siteUrl.origin + siteUrl.action(KINDS[kind].action, { token, next })
  // The address may not be the account's yet, and somebody who registers has no account.
  const ofVisitor = kind === 'register' ? scope.caller.browserLanguage : undefined
  const language = user ? (await recipientLanguage(scope, user.id)).tag : ofVisitor
  const mailId = await mail.send(kind, email, { user, link, lifetimeSeconds }, { language })
  const purpose = kind === 'first-password' ? 'reset' : kind
  await links.add(token, { purpose, userId: user?.id, email, data, mailId, lifetimeSeconds })
}

/** Spends the link, inside `transact`. Of several requests at once, the others are refused. */
export async function takeLink(
  scope: Pick<LinkScope, 'caller' | 'links'>,
  link: Pick<Link, 'id' | 'purpose'>,
): Promise<Link> {
  return (await scope.links.take(link)) ?? refuse('token', deadLinkText(scope))
}

/** The account that a link is for. An invited address may have got one by another road. */
export function ownerOf(
  { users }: Pick<LinkScope, 'users'>,
  link: Link,
): Promise<User | undefined> {
  return link.purpose === 'invite' ? users.byNameOrEmail(link.email) : users.byId(link.userId ?? 0)
}

export function deadLink(scope: Pick<LinkScope, 'caller'>): Failure {
  return fail('token', deadLinkText(scope))
}

export async function inFixedTime<T>(work: Promise<T>): Promise<T> {
  const [result] = await Promise.all([work, sleep(ANSWER_AFTER_MS)])
  return result
}

function deadLinkText({ caller: { t } }: Translating): string {
  return t('This link has expired or was already used.')
}
