import { StoredUser, type User } from '../../accounts/users/user.ts'
import { phrase, untranslated } from '../../shared/languages/phrase.ts'
import { runHook } from '../../api/hooks.ts'
import { fail, type Outcome } from '../../shared/outcome.ts'
import { actingAs, record } from '../../accounts/audit/record.ts'
import type { Scope } from '../../portal/services.ts'
import { recheck } from '../../sources/reading.ts'
import { lockAccount, refuse, transact } from '../../accounts/users/transact.ts'

export interface Entry {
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

/** The one door: every way in comes through here. */
export async function admit<Result extends object>(
  scope: Scope,
  checked: User,
  entry: Entry,
  steps: Steps<Result>,
): Promise<Outcome<Result>> {
  // The audit log gets the reason in English, and the person in their own language.
  const inEnglish = { ...scope, caller: { ...scope.caller, t: untranslated } }
  const inSource = await recheck(inEnglish, checked)
  const outcome = inSource.ok
    ? await transact(inEnglish, () => letIn(inEnglish, checked, entry, steps))
    : inSource
  if (outcome.ok) return outcome
  const reason = Object.values(outcome.errors).flat().join(' ')
  await record(scope, 'logon.refuse', checked, { way: entry.way, reason })
  return fail('form', scope.caller.t(reason))
}

async function letIn<Result>(
  scope: Scope,
  checked: User,
  entry: Entry,
  { enter, askForCode }: Steps<Result>,
): Promise<Result> {
  const user = await lockAccount(scope, checked.id)
  const refusal = standingRefusal(scope, checked, user) ?? entry.refusalOf(user)
  if (refusal) refuse('form', refusal)
  if (!scope.config.totp || !user.hasTotp || entry.hasSecondFactor)
    return enter(await noteEntry(scope, user, entry))
  if (askForCode) return askForCode(user)
  refuse('form', phrase('This account has an authenticator app, so a password is not enough.'))
}

/** Lets the site's hook object, and writes the entry down. */
async function noteEntry(scope: Scope, user: User, { way, kind }: Entry): Promise<User> {
  const own = kind === 'impersonation' ? scope : actingAs(scope, user)
  await runHook(own, 'logon', user)
  if (kind === 'impersonation') await record(own, 'impersonation.start', user)
  if (kind) return user
  await record(own, 'logon', user, { way })
  return scope.users.update(user.id, { lastLogonAt: scope.clock() })
}

function standingRefusal(
  { caller: { t } }: Scope,
  checked: User,
  latest: User,
): string | undefined {
  // The password may have been changed while the old one was being checked.
  if (!StoredUser.samePassword(checked, latest))
    return t('Your account has just changed. Please log on again.')
  if (latest.status === 'suspended') return t('This account is suspended.')
  return latest.status === 'pending' ? t('This account is waiting for approval.') : undefined
}
