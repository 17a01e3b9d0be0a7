import { record } from '../../accounts/audit/record.ts'
import { setGroups } from '../../accounts/groups/groups.ts'
import { checkGroupNames } from '../../accounts/groups/names.ts'
import type { PasswordHash } from '../../accounts/hashing/password-hash.ts'
import { runHook } from '../../accounts/users/hooks.ts'
import { checkLanguage } from '../../accounts/users/language.ts'
import { checkEmail, checkUsername } from '../../accounts/users/names.ts'
import type { NewUser } from '../../accounts/users/store.ts'
import { transact } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import { checkFields } from '../../fields/check.ts'
import { fold, tidy } from '../../shared/fold.ts'
import { failureOf, type Outcome } from '../../shared/outcome.ts'
import { createInSource, hashFor } from '../../sources/writing.ts'
import { checkNewPassword } from '../passwords/rules.ts'
import { type ProviderIdentity, storeLink } from '../providers/identities.ts'
import { checkEmailToConfirm } from './domains.ts'
import type { RegistrationScope } from './scope.ts'

export interface NewAccount {
  username: string
  email?: string | null
  emailVerified?: boolean
  /** Without one, the account is locked until one is set. */
  password?: string
  confirmation?: string
  mustChangePassword?: boolean
  language?: string
  fields?: Record<string, unknown>
  /** Groups that do not exist yet are made. */
  groups?: readonly string[]
}

/** An account that has passed its checks, with its password hashed. */
export interface Draft extends NewUser {
  hash?: PasswordHash
  groups: string[]
  /** The provider's user whom it is linked to. */
  identity?: ProviderIdentity
}

interface DraftOptions {
  /** A person's own form must fill the required fields, and cannot set admin-only ones. */
  isOwnForm?: boolean
  /** Holds the email to the site's domains, and does not say whether it is known. */
  isVerifyFirst?: boolean
}

export async function createAccount(
  scope: RegistrationScope,
  account: NewAccount,
): Promise<Outcome<{ user: User }>> {
  const outcome = await draftAccount(scope, account)
  if (!outcome.ok) return outcome
  return transact(scope, async () => ({
    user: await storeAccount(scope, outcome.draft, 'account.create'),
  }))
}

export async function draftAccount(
  scope: RegistrationScope,
  account: NewAccount,
  { isOwnForm = false, isVerifyFirst = false }: DraftOptions = {},
): Promise<Outcome<{ draft: Draft }>> {
  const { password, confirmation, emailVerified, mustChangePassword, groups = [] } = account
  const identity = {
    username: tidy(account.username),
    email: typeof account.email === 'string' ? tidy(account.email) : null,
  }
  const fields = await checkFields(scope, {
    given: account.fields ?? {},
    isOwnForm,
    isPartial: !isOwnForm,
  })
  const failure = failureOf({
    username: await checkUsername(scope, identity),
    email:
      identity.email === null
        ? []
        : await (isVerifyFirst ? checkEmailToConfirm : checkEmail)(scope, identity.email),
    ...(password !== undefined &&
      (await checkNewPassword(scope, { password, confirmation }, identity))),
    ...fields.errors,
    language: checkLanguage(scope, account.language),
    groups: checkGroupNames(scope, groups),
  })
  if (failure) return failure

  const hash = password === undefined ? undefined : await hashFor(scope, undefined, password)
  const flags = {
    emailVerified: Boolean(identity.email && emailVerified),
    mustChangePassword,
    language: scope.languages.find(account.language)?.tag,
  }
  return {
    ok: true,
    draft: { ...identity, ...flags, hash, fields: fields.values, groups: groups.map(fold) },
  }
}

/** Call it inside `transact`. */
export async function storeAccount(
  scope: RegistrationScope,
  { hash, groups, identity, ...values }: Draft,
  event: 'account.create' | 'register',
): Promise<User> {
  const inserted = await scope.users.insert({
    ...values,
    passwordChangedAt: hash && scope.clock(),
    browserLanguage: event === 'register' ? scope.caller.browserLanguage : undefined,
  })
  if (identity) await storeLink(scope, inserted, identity)
  const isInSource = await createInSource(scope, inserted, hash)
  if (hash && !isInSource) await scope.passwords.set(inserted.id, hash)
  await record(scope, event, inserted)
  for (const name of groups.toSorted()) {
    if (await scope.groups.add(name))
      await record(scope, 'group.create', undefined, { group: name })
  }
  const user = await setGroups(scope, inserted, groups)
  if (!scope.hooks.register) return user
  await runHook(scope, 'register', user)
  return (await scope.users.byId(user.id)) ?? user
}
