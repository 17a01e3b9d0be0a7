import { lt } from 'drizzle-orm'
import { daysBefore } from '../../shared/clock.ts'
import type { Expired } from '../../shared/expired.ts'
import type { AuditSettings } from './settings.ts'
import { audit } from './tables.ts'

export function expiredAuditEntries(now: Date, { audit: { keepDays } }: AuditSettings): Expired[] {
  return keepDays ? [[audit, lt(audit.at, daysBefore(now, keepDays))]] : []
}
