import { record } from '../../accounts/audit/record.ts'
import { changeAccountGuarded } from '../../accounts/groups/administrators.ts'
import { setGroups } from '../../accounts/groups/groups.ts'
import { refuseImpersonator } from '../../accounts/users/caller.ts'
import { checkLanguage } from '../../accounts/users/language.ts'
import { checkEmail, checkUsername } from '../../accounts/users/names.ts'
import { refuseAny } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import { checkFields } from '../../fields/check.ts'
import type { FieldValue } from '../../fields/fields.ts'
import { recipientLanguage } from '../../mail/recipient-language.ts'
import { fold, tidy } from '../../shared/fold.ts'
import { isSameMailbox } from '../../shared/mailbox.ts'
import { type Errors, failureOf, type Outcome } from '../../shared/outcome.ts'
import { updateInSource } from '../../sources/writing.ts'
import { Edits } from './edits.ts'
import type { UpdateScope } from './scope.ts'

interface IdentityChange {
  username?: string
  /** Takes effect at once, and is unverified unless `emailVerified` says otherwise. */
  email?: string | null
  emailVerified?: boolean
}

/** What is left out stays as it is. */
export interface AccountChange extends IdentityChange {
  fields?: Record<string, unknown>
  /** All of its groups. */
  groups?: readonly string[]
  mustChangePassword?: boolean
  /** Null follows their browser. */
  language?: string | null
  /** The field `_snapshot` of a form that has one. Only what was edited in that form is then written. */
  snapshot?: string
}

export async function updateAccount(
  scope: UpdateScope,
  account: User,
  sent: AccountChange,
): Promise<Outcome<{ user: User }>> {
  const edits = new Edits(sent.snapshot)
  const change = editedOf(edits, sent)
  const { mustChangePassword } = change
  const current = (await scope.users.byId(account.id)) ?? account
  const { username, email } = identityAfter(current, change)
  const isSame =
    username === current.username && (email === current.email || !fold(username).includes('@'))
  const fields = await checkFields(scope, {
    given: sent.fields ?? {},
    isOwnForm: false,
    isPartial: true,
  })
  const values = edits.of(fields.values, scope.config.fields)
  // Confirming an address is about the one that the form showed.
  const vouched = change.emailVerified ? sent.email : undefined
  const clashesWith = (stored: User): Errors =>
    edits.clashes(
      scope,
      {
        ...values,
        username: change.username,
        email: change.email === undefined ? vouched : change.email,
      },
      formValuesOf(stored),
    )
  const failure = failureOf(clashesWith(current), {
    username: isSame ? [] : await checkUsername(scope, { username, email, id: current.id }),
    email:
      email === null || email === current.email ? [] : await checkEmail(scope, email, current.id),
    language: checkLanguage(scope, change.language),
    ...fields.errors,
  })
  if (failure) return failure

  return changeAccountGuarded(scope, current, async (latest) => {
    refuseAny(clashesWith(latest))
    let user = await storeFields(scope, await storeIdentity(scope, latest, change), values)
    if (mustChangePassword !== undefined && mustChangePassword !== user.mustChangePassword) {
      user = await scope.users.update(user.id, { mustChangePassword })
      await record(scope, 'account.update', user, { mustChangePassword })
    }
    user = await storeLanguage(scope, user, change.language)
    return sent.groups
      ? setGroups(scope, user, edits.merge('groups', sent.groups, user.groups))
      : user
  })
}

/** An account's values under the names of their form fields. */
export function formValuesOf({
  id,
  username,
  email,
  language,
  fields,
}: User): Record<string, unknown> {
  return { ...fields, _id: id, username, email, language }
}

function editedOf(edits: Edits, sent: AccountChange): AccountChange {
  const { username, email, _verified, _must_change } = edits.of({
    username: sent.username,
    email: sent.email,
    _verified: sent.emailVerified,
    _must_change: sent.mustChangePassword,
  })
  // A new address is unconfirmed unless the form says otherwise, whether or not its box was touched.
  const emailVerified = email === undefined ? _verified : sent.emailVerified
  return {
    username,
    email,
    emailVerified,
    mustChangePassword: _must_change,
    language: sent.language,
  }
}

/** A new address ends the links that went to the old one, which is told. */
export async function storeIdentity(
  scope: UpdateScope,
  before: User,
  change: IdentityChange,
): Promise<User> {
  const { username, email } = identityAfter(before, change)
  const isNewEmail = !isSameMailbox(email, before.email)
  const emailVerified =
    email !== null && (change.emailVerified ?? (before.emailVerified && !isNewEmail))
  const isRenamed = username !== before.username || email !== before.email
  if (isRenamed || emailVerified !== before.emailVerified) refuseImpersonator(scope)
  if (isRenamed) {
    await updateInSource(scope, before, {
      ...(username !== before.username && { username }),
      ...(email !== before.email && { email }),
    })
  }
  const user = await scope.users.setIdentity(before.id, {
    username,
    email,
    emailVerified,
    pendingEmail: isNewEmail ? null : before.pendingEmail,
  })
  if (username !== before.username)
    await record(scope, 'account.rename', user, { from: before.username })
  if (email !== before.email)
    await record(scope, 'email.change', user, { from: before.email, to: email })
  if (isNewEmail) {
    await scope.links.cancelAll(user.id)
    const { tag: language } = await recipientLanguage(scope, user.id)
    if (before.email)
      await scope.mail.send('email-changed', before.email, { user: before, email }, { language })
  } else if (emailVerified !== before.emailVerified) {
    await record(scope, emailVerified ? 'email.verify' : 'email.unverify', user, { email })
  }
  return user
}

/** The log gets the names of the fields that changed, and not their values. */
export async function storeFields(
  scope: UpdateScope,
  before: User,
  values: Partial<Record<string, FieldValue>>,
): Promise<User> {
  const fields = Object.keys(values).filter((name) => values[name] !== before.fields[name])
  if (fields.length === 0) return before
  await updateInSource(scope, before, {
    fields: Object.fromEntries(fields.map((name) => [name, values[name]])),
  })
  await record(scope, 'account.update', before, { fields })
  return scope.users.mergeFields(before.id, values)
}

export async function storeLanguage(
  scope: Pick<UpdateScope, 'auditLog' | 'caller' | 'languages' | 'users'>,
  user: User,
  tag?: string | null,
): Promise<User> {
  const language = scope.languages.find(tag)?.tag ?? null
  if (tag === undefined || language === user.language) return user
  await record(scope, 'account.update', user, { language })
  return scope.users.update(user.id, { language })
}

/** A name that was the old address follows the new one. */
function identityAfter(
  user: User,
  change: IdentityChange,
): { username: string; email: string | null } {
  const email =
    change.email === undefined ? user.email : change.email === null ? null : tidy(change.email)
  const username = tidy(change.username ?? user.username)
  const follows =
    username === user.username &&
    fold(username).includes('@') &&
    fold(username) !== fold(email ?? '')
  return { username: follows && email ? email : username, email }
}
