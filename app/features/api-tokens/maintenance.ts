import { lt } from 'drizzle-orm'
import { daysBefore } from '../../shared/clock.ts'
import type { Expired } from '../../shared/expired.ts'
import { apiTokens } from './tables.ts'

/** Its owner should see why their program has stopped working. */
const KEPT_DAYS = 30

export function expiredApiTokens(now: Date): Expired[] {
  return [[apiTokens, lt(apiTokens.expiresAt, daysBefore(now, KEPT_DAYS))]]
}
