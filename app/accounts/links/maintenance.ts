import { and, isNull, lt } from 'drizzle-orm'
import { daysBefore } from '../../shared/clock.ts'
import type { Expired } from '../../shared/expired.ts'
import { links } from './tables.ts'

/** A mail that is sent late, or retried, starts its link's life again. */
const KEPT_DAYS = 7

export function expiredLinks(now: Date): Expired[] {
  return [
    [links, lt(links.expiresAt, daysBefore(now, KEPT_DAYS))],
    [links, and(isNull(links.mailId), lt(links.expiresAt, now))],
  ]
}
