import { ownDiversion } from '../../access/conditions.ts'
import type { Diversion } from '../../access/settings.ts'
import type { Gate } from '../../access/visit.ts'
import { DAY, secondsBetween } from '../../shared/clock.ts'
import { phrase } from '../../shared/languages/phrase.ts'
import type { PasswordSettings } from './settings.ts'

/** Sends a member to change a password that somebody else has set, or that has expired. */
export function passwordDiversions({ passwords: { expiryDays } }: PasswordSettings): Diversion[] {
  const isFit: Gate = ({ user: { mustChangePassword, passwordChangedAt }, now }) => {
    if (!passwordChangedAt) return true
    const isExpired = expiryDays && secondsBetween(passwordChangedAt, now) >= expiryDays * DAY
    return !mustChangePassword && !isExpired
  }
  return [ownDiversion(isFit, 'changepw', phrase('Please choose a new password to go on.'))]
}
