import type { Settings } from '../config/settings.ts'
import { DAY, secondsBetween } from '../runtime/clock.ts'
import { type Gate, passes, type Visit } from './visit.ts'

interface Refusal {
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
export type Condition = Refusal | Diversion

/** Nobody is kept from leaving, or from the links and the password check that a condition may need. */
const ALWAYS_OPEN = ['logoff', 'verify', 'emailpw', 'resetpw', 'confirm']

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
  return unmet?.divert === action || unmet?.except?.includes(action) ? undefined : unmet
}

/** Portico's own diversion, then the site's. */
export function diversionsOf({ conditions, passwords: { expiryDays } }: Settings): Diversion[] {
  const passwordIsFit: Gate = ({ user: { mustChangePassword, passwordChangedAt }, now }) => {
    if (!passwordChangedAt) return true
    const isExpired = expiryDays && secondsBetween(passwordChangedAt, now) >= expiryDays * DAY
    return !mustChangePassword && !isExpired
  }
  return [
    { isMet: passwordIsFit, divert: 'changepw', message: 'Please choose a new password to go on.' },
    ...conditions.filter((condition) => 'divert' in condition),
  ]
}
