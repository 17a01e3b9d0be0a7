import { record } from '../../accounts/audit/record.ts'
import { actingAs } from '../../accounts/users/caller.ts'
import { runHook } from '../../accounts/users/hooks.ts'
import { lockAccount, refuse, transact } from '../../accounts/users/transact.ts'
import { StoredUser, type User } from '../../accounts/users/user.ts'
import { phrase, type Translating, untranslated } from '../../shared/languages/phrase.ts'
import { fail, type Outcome } from '../../shared/outcome.ts'
import { recheck } from '../../sources/reading.ts'
import type { AdmitScope } from './scope.ts'

export interface LogonAttempt {
  /** For the audit log, when it is not by the password form. */
  way?: string
  /** The site's own reason to keep this account out, if it has one, before translation. */
  refusalOf(user: User): string | undefined
  /** A code has just been given, or was given by whoever made this token or opened this session. */
  hasSecondFactor?: boolean
  /** A `repeat` of what is in the audit log already, and an `impersonation`, do not count as a logon. */
  kind?: 'repeat' | 'impersonation'
}

interface Steps<Result> {
  enter(user: User): Promise<Result>
  /** For an account that needs a code. A way that cannot ask for one is refused. */
  askForCode?(user: User): Promise<Result>
}

/** Every logon method comes through here, so each is held to the same checks. */
export async function admit<Result extends object>(
  scope: AdmitScope,
  checked: User,
  attempt: LogonAttempt,
  steps: Steps<Result>,
): Promise<Outcome<Result>> {
  // The audit log gets the reason in English, and the person in their own language.
  const inEnglish = { ...scope, caller: { ...scope.caller, t: untranslated } }
  const inSource = await recheck(inEnglish, checked)
  const outcome = inSource.ok
    ? await transact(inEnglish, () => checkAndEnter(inEnglish, checked, attempt, steps))
    : inSource
  if (outcome.ok) return outcome
  const reason = Object.values(outcome.errors).flat().join(' ')
  await record(scope, 'logon.refuse', checked, { way: attempt.way, reason })
  return fail('form', scope.caller.t(reason))
}

async function checkAndEnter<Result>(
  scope: AdmitScope,
  checked: User,
  attempt: LogonAttempt,
  { enter, askForCode }: Steps<Result>,
): Promise<Result> {
  const user = await lockAccount(scope, checked.id)
  const refusal = statusRefusal(scope, checked, user) ?? attempt.refusalOf(user)
  if (refusal) refuse('form', refusal)
  if (!scope.secondFactor.isNeededBy(user) || attempt.hasSecondFactor)
    return enter(await recordLogon(scope, user, attempt))
  if (askForCode) return askForCode(user)
  refuse('form', phrase('This account has an authenticator app, so a password is not enough.'))
}

/** Lets the site's hook object, and writes the audit entry. */
async function recordLogon(
  scope: AdmitScope,
  user: User,
  { way, kind }: LogonAttempt,
): Promise<User> {
  const own = kind === 'impersonation' ? scope : actingAs(scope, user)
  await runHook(own, 'logon', user)
  if (kind === 'impersonation') await record(own, 'impersonation.start', user)
  if (kind) return user
  await record(own, 'logon', user, { way })
  return scope.users.update(user.id, { lastLogonAt: scope.clock() })
}

function statusRefusal(
  { caller: { t } }: Translating,
  checked: User,
  latest: User,
): string | undefined {
  // The password may have been changed while the old one was being checked.
  if (!StoredUser.samePassword(checked, latest))
    return t('Your account has just changed. Please log on again.')
  if (latest.status === 'suspended') return t('This account is suspended.')
  return latest.status === 'pending' ? t('This account is waiting for approval.') : undefined
}
