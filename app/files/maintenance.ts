import { lt } from 'drizzle-orm'
import type { Expired } from '../shared/expired.ts'
import { files } from './tables.ts'

export function expiredUploads(now: Date): Expired[] {
  return [[files, lt(files.expiresAt, now)]]
}
