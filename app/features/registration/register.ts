import { z } from 'zod'
import { deadLink, inFixedTime, mailLink, takeLink } from '../../accounts/links/mailed-links.ts'
import type { Link } from '../../accounts/links/store.ts'
import { mailCounters, typedSubject } from '../../accounts/throttles/counters.ts'
import { checkUsername } from '../../accounts/users/names.ts'
import { transact } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import { tidy } from '../../shared/fold.ts'
import type { Translating } from '../../shared/languages/phrase.ts'
import { isSameMailbox } from '../../shared/mailbox.ts'
import { type Failure, fail, failureOf, type Outcome } from '../../shared/outcome.ts'
import { tryGuess, wrongPassword } from '../passwords/authenticate.ts'
import type { NewPassword } from '../passwords/rules.ts'
import {
  identitySchema,
  isProven,
  openProof,
  type ProviderIdentity,
} from '../providers/identities.ts'
import { registrationCounters } from './counters.ts'
import { type Draft, draftAccount, type NewAccount, storeAccount } from './create.ts'
import { verifiesFirst } from './domains.ts'
import { claimInvitation, remainingOf, toInvitation } from './invitations.ts'
import type { RegistrationScope } from './scope.ts'

export interface Registration extends NewPassword {
  username: string
  email: string
  fields?: Record<string, unknown>
  /** An invitation's token. */
  token?: string
  /** From `providers.finish`. The account is then linked to that provider, and has no password. */
  proof?: string
}

/** There is no `user` yet when the address must be confirmed first. */
type Registered = Outcome<{ user?: User }>

/** What a link holds of a registration that waits for its address to be confirmed. */
export const waitingSchema = z.object({
  username: z.string(),
  /** It has one of these two. */
  hash: z.object({ scheme: z.string(), hash: z.string() }).optional(),
  identity: identitySchema.optional(),
  fields: z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()])),
})

export async function register(scope: RegistrationScope, form: Registration): Promise<Registered> {
  const { username, email, password, confirmation, fields, token, proof } = form
  const { mode } = scope.config.registration
  const { t } = scope.caller
  await scope.throttles.count(registrationCounters(scope))
  if (mode === 'closed' || (mode === 'invite' && !token)) return registrationClosed(scope)
  const identity = proof === undefined ? undefined : openProof(scope, proof)
  if (proof !== undefined && !identity)
    return fail('form', t('That took too long. Please log on again.'))
  const account = { username, email, fields, ...(!identity && { password, confirmation }) }
  if (token) return acceptInvitation(scope, token, account, identity)

  const isVerifyFirst = verifiesFirst(scope)
  const emailVerified =
    identity?.emailVerified === true && isSameMailbox(identity.email, tidy(email))
  const outcome = await draftAccount(
    scope,
    { ...account, emailVerified },
    { isOwnForm: true, isVerifyFirst },
  )
  if (!outcome.ok) return outcome
  if (isVerifyFirst && !emailVerified)
    return inFixedTime(askToConfirm(scope, { ...outcome.draft, identity }, tidy(email)))
  return transact(scope, async () => {
    const user = await enrol(scope, { ...outcome.draft, identity })
    if (emailVerified) return { user: await claimInvitation(scope, user) }
    await mailLink(scope, 'verify', tidy(email), { user })
    return { user }
  })
}

/**
 * Nothing is made and no name is held until the address confirms, so the visitor cannot tell by
 * any later sign whether it was known. Only the mail differs.
 */
async function askToConfirm(
  scope: RegistrationScope,
  { username, hash, identity, fields }: Draft,
  email: string,
): Promise<Registered> {
  await scope.throttles.count(mailCounters(scope, typedSubject(scope, email), 'register mail'))
  return transact(scope, async () => {
    const user = await scope.users.byNameOrEmail(email)
    if (user?.email) await scope.mail.send('address-known', user.email, { user })
    else await mailLink(scope, 'register', email, { data: { username, hash, identity, fields } })
    return {}
  })
}

/** `newName` is for when somebody else has taken the name meanwhile. */
export async function finishRegistration(
  scope: RegistrationScope,
  link: Link,
  password: string,
  newName?: string,
): Promise<Outcome<{ user: User }>> {
  if (['closed', 'invite'].includes(scope.config.registration.mode))
    return registrationClosed(scope)
  const waiting = waitingSchema.parse(link.data)
  // Otherwise a stranger's address could be registered, and its owner be led to confirm that.
  const refusal = await checkRegistrant(scope, link, waiting, password)
  if (refusal) return refusal
  const identity = { username: tidy(newName ?? waiting.username), email: link.email }
  return (
    failureOf({ username: await checkUsername(scope, identity) }) ??
    transact(scope, async () => {
      await takeLink(scope, link)
      const user = await enrol(scope, { ...waiting, ...identity, emailVerified: true, groups: [] })
      return { user: await claimInvitation(scope, user) }
    })
  )
}

async function checkRegistrant(
  scope: RegistrationScope,
  link: Link,
  { hash, identity }: z.infer<typeof waitingSchema>,
  password: string,
): Promise<Failure | undefined> {
  if (identity) {
    const values = { provider: identity.label }
    if (isProven(scope, identity)) return undefined
    return fail(
      'form',
      scope.caller.t('First show, through {provider}, that it was you who registered.', values),
    )
  }
  const isRight = await tryGuess(scope, `link ${link.id}`, () => scope.hasher.check(password, hash))
  return isRight ? undefined : wrongPassword(scope, 'password')
}

async function enrol(scope: RegistrationScope, draft: Draft): Promise<User> {
  const { registration, adminEmail } = scope.config
  const status = registration.mode === 'approve' ? 'pending' : 'active'
  const user = await storeAccount(scope, { ...draft, status }, 'register')
  if (user.status === 'pending' && adminEmail)
    await scope.mail.send('approval-needed', adminEmail, { user })
  return user
}

function registrationClosed({ caller }: Translating): Outcome<never> {
  return fail('form', caller.t('Registration is closed.'))
}

/** The link proves the address, and stands for an administrator's approval. */
async function acceptInvitation(
  scope: RegistrationScope,
  token: string,
  account: NewAccount,
  identity?: ProviderIdentity,
): Promise<Outcome<{ user: User }>> {
  const link = await scope.links.find(token, ['invite'])
  if (!link) return deadLink(scope)
  const { email, groups } = toInvitation(link)
  const outcome = await draftAccount(
    scope,
    { ...account, email, emailVerified: true },
    { isOwnForm: true },
  )
  if (!outcome.ok) return outcome
  return transact(scope, async () => {
    await takeLink(scope, link)
    const remaining = await remainingOf(scope, groups)
    return {
      user: await storeAccount(
        scope,
        { ...outcome.draft, groups: remaining, identity },
        'register',
      ),
    }
  })
}
