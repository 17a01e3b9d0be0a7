import type { Settings } from '../settings.ts'
import { type Phrase, phrase } from '../shared/languages/phrase.ts'
import { DAY, secondsBetween } from '../shared/clock.ts'
import { type Gate, passes, type Visit } from './visit.ts'

interface Bar {
  isMet: Gate
  /** Refuses the logon, with this message. */
  refuse: string
}

export interface Diversion {
  isMet: Gate
  /** Sends a member to this action from every other, until the condition is met. */
  divert: string
  message?: string
  /** Other actions that stay open meanwhile. */
  except?: readonly string[]
}

/** Something that the whole site asks of every member. */
export type Condition = Bar | Diversion

/** Nobody is kept from leaving, from what a condition may need, or from new recovery codes. */
const ALWAYS_OPEN = [
  'account/totp',
  'logoff',
  'verify',
  'emailpw',
  'resetpw',
  'confirm',
  'account/unimpersonate',
]

export function refusalOf(conditions: readonly Condition[], visit: Visit): string | undefined {
  const refusals = conditions.filter((condition) => 'refuse' in condition)
  return refusals.find(({ isMet }) => !passes(isMet, visit))?.refuse
}

/** The first diversion that is not met, unless it leaves `action` open. */
export function diversionFor(
  diversions: readonly Diversion[],
  visit: Visit,
  action: string,
): Diversion | undefined {
  if (visit.user.isAnonymous || ALWAYS_OPEN.includes(action)) return undefined
  const unmet = diversions.find(({ isMet }) => !passes(isMet, visit))
  // An address with a slip in it can never be confirmed, and is corrected on the profile.
  const open = [unmet?.divert, ...(unmet?.except ?? []), unmet?.divert === 'verify' && 'profile']
  return open.includes(action) ? undefined : unmet
}

/** Portico's own diversions, then the site's. An impersonator could meet neither of Portico's. */
export function diversionsOf({
  conditions,
  totp,
  passwords: { expiryDays },
}: Settings): Diversion[] {
  const passwordIsFit: Gate = ({ user: { mustChangePassword, passwordChangedAt }, now }) => {
    if (!passwordChangedAt) return true
    const isExpired = expiryDays && secondsBetween(passwordChangedAt, now) >= expiryDays * DAY
    return !mustChangePassword && !isExpired
  }
  const own = (isMet: Gate, divert: string, [message]: Phrase): Diversion => ({
    isMet: (visit) => visit.impersonator !== undefined || isMet(visit),
    divert,
    message,
  })
  return [
    own(passwordIsFit, 'changepw', phrase('Please choose a new password to go on.')),
    ...(totp !== false && totp.requiredFor
      ? [
          own(
            hasTotpIf(totp.requiredFor),
            'account/totp',
            phrase('Please set up an authenticator app to go on.'),
          ),
        ]
      : []),
    ...conditions.filter((condition) => 'divert' in condition),
  ]
}

/** Only a plain `false` exempts, so a gate that is broken, such as an async one, exempts nobody. */
function hasTotpIf(isRequired: Gate): Gate {
  return (visit) => visit.user.hasTotp || isRequired(visit) === false
}
