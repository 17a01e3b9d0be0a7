import { lt } from 'drizzle-orm'
import type { Expired } from '../../shared/expired.ts'
import type { TeamSettings } from './settings.ts'
import { teamInvitations } from './tables.ts'

export function expiredTeamInvitations(now: Date, { teams }: TeamSettings): Expired[] {
  return teams ? [[teamInvitations, lt(teamInvitations.expiresAt, now)]] : []
}
