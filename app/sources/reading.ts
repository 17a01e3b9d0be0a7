// From a source to Portico: linked accounts are made, and kept up to date.

import { record } from '../accounts/audit/record.ts'
import { runHook } from '../accounts/users/hooks.ts'
import { checkNameForm } from '../accounts/users/names.ts'
import { changeAccount, refuse, transact } from '../accounts/users/transact.ts'
import type { User } from '../accounts/users/user.ts'
import { checkFields } from '../fields/check.ts'
import type { FieldValue } from '../fields/fields.ts'
import { secondsBetween } from '../shared/clock.ts'
import { isEmailAddress } from '../shared/email-address.ts'
import { tidy } from '../shared/fold.ts'
import type { Translating } from '../shared/languages/phrase.ts'
import { isSameMailbox } from '../shared/mailbox.ts'
import { type Outcome, Refusal } from '../shared/outcome.ts'
import { accountOf, type Found, linkOf, saveLink } from './links.ts'
import type { SourceScope } from './scope.ts'
import type { SourceUser } from './source.ts'

const RECHECK_SECONDS = 60

/** The linked account, made if need be. One that merely has the same name or email is never taken. */
export async function adopt(scope: SourceScope, found: Found): Promise<User> {
  const { source, theirs } = found
  const known = await accountOf(scope, found)
  if (known) return known
  const outcome = await transact(scope, async () => {
    const identity = identityOf(scope, theirs, null)
    const user = await scope.users.insert({
      ...identity,
      emailVerified: false,
      // It has a password, though nobody knows how old a read-only source's is.
      passwordVersion: 1,
      passwordChangedAt: source.writer && scope.clock(),
      fields: await fieldsOf(scope, theirs),
    })
    await saveLink(scope, user, source, theirs.id)
    await record(scope, 'account.create', user, { source: source.name })
    await runHook(scope, 'register', user)
    return { user }
  })
  // A second request of the same user may have got there first.
  const user = outcome.ok ? outcome.user : await accountOf(scope, found)
  if (user) return user
  const reason = reasonOf(scope, outcome)
  await record(scope, 'logon.refuse', undefined, {
    source: source.name,
    name: theirs.username,
    reason,
  })
  throw new Refusal(reason)
}

/** Asks the account's source, if it has one, and copies what has changed there. */
export async function recheck(
  scope: SourceScope,
  user: User,
  { onlyIfDue = false } = {},
): Promise<Outcome<{ user: User }>> {
  const link = await linkOf(scope, user)
  const isFresh =
    link &&
    secondsBetween(link.checkedAt, scope.clock()) < (link.source.recheckSeconds ?? RECHECK_SECONDS)
  if (!link || (onlyIfDue && isFresh)) return { ok: true, user }
  const outcome = await changeAccount(scope, user, async (latest) => {
    // Under the lock, so that a change of Portico's own is not undone by an older reading.
    const theirs = await link.source.findById(link.id, scope)
    if (!theirs) refuse('form', scope.caller.t('This account no longer exists.'))
    await saveLink(scope, latest, link.source, link.id)
    return copy(scope, theirs, latest)
  })
  if (outcome.ok) return outcome
  await scope.sessions.endAllOf(user.id)
  return { ok: false, errors: { form: [reasonOf(scope, outcome)] } }
}

async function copy(scope: SourceScope, theirs: SourceUser, before: User): Promise<User> {
  const { username, email } = identityOf(scope, theirs, before.email)
  if (username !== before.username || email !== before.email) {
    const isNewEmail = !isSameMailbox(email, before.email)
    const kept = isNewEmail ? { emailVerified: false, pendingEmail: null } : before
    await scope.users.setIdentity(before.id, {
      username,
      email,
      emailVerified: kept.emailVerified,
      pendingEmail: kept.pendingEmail,
    })
    if (isNewEmail) await scope.links.cancelAll(before.id)
    await record(scope, 'account.update', before, { username, email })
  }
  return scope.users.mergeFields(before.id, await fieldsOf(scope, theirs))
}

function identityOf(
  scope: Pick<SourceScope, 'caller'>,
  theirs: SourceUser,
  ownEmail: string | null,
): Pick<User, 'username' | 'email'> {
  const name = tidy(theirs.username)
  const given = tidy((theirs.email === undefined ? ownEmail : theirs.email) ?? '')
  const email = [given, name].find(isEmailAddress) ?? null
  // A name can hold @ only if it is the account's email.
  const identity = { username: name.includes('@') ? (email ?? name) : name, email }
  const [problem] = checkNameForm(scope, identity)
  return problem ? refuse('form', problem) : identity
}

/** A value that its field would refuse reads as empty. */
async function fieldsOf(
  scope: Pick<SourceScope, 'caller' | 'config'>,
  { fields = {} }: SourceUser,
): Promise<Record<string, FieldValue>> {
  return (await checkFields(scope, { given: fields, isOwnForm: false, isPartial: true })).values
}

function reasonOf({ caller: { t } }: Translating, outcome: Outcome): string {
  const stated = outcome.ok ? undefined : outcome.errors.form?.[0]
  return (
    stated ?? t('Another account here has the same name or email. Please ask an administrator.')
  )
}
