import { lt } from 'drizzle-orm'
import type { Expired } from '../../shared/expired.ts'
import { sessions } from './tables.ts'

export function expiredSessions(now: Date): Expired[] {
  return [[sessions, lt(sessions.expiresAt, now)]]
}
