import type { Phrase } from '../shared/languages/phrase.ts'
import type { Condition, Diversion } from './settings.ts'
import { type Gate, passes, type Visit } from './visit.ts'

/** Nobody is kept from leaving, or from what a condition may need. */
const ALWAYS_OPEN = ['logoff', 'verify', 'emailpw', 'resetpw', 'confirm', 'account/unimpersonate']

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

/** One of Portico's own. An impersonator could not meet it, and is let through. */
export function ownDiversion(isMet: Gate, divert: string, [message]: Phrase): Diversion {
  return { isMet: (visit) => visit.impersonator !== undefined || isMet(visit), divert, message }
}
