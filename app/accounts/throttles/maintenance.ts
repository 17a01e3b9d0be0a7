import { lt } from 'drizzle-orm'
import type { Expired } from '../../shared/expired.ts'
import { throttles } from './tables.ts'

export function expiredThrottles(now: Date): Expired[] {
  return [[throttles, lt(throttles.resetsAt, now)]]
}
