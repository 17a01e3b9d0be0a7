import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { SiteApi } from '../api/site-api.ts'
import type { Settings } from '../settings.ts'
import type { Recurrence } from './recurrence.ts'

/** Portico's own jobs have names that begin so. Lists and counts leave them out. */
export const BUILT_IN_PREFIX = 'portico/'

/** What one attempt at a job works with. */
export interface Attempt extends SiteApi {
  config: Settings
  id: number
  number: number
  input: unknown
  now: Date
  signal: AbortSignal
}

/** A job as the queue knows it: a site's class, or a piece of Portico's upkeep. */
export interface JobKind {
  name: string
  jobClass?: { name: string }
  input?: StandardSchemaV1
  recurrence?: Recurrence
  attempts: number
  retrySeconds: number
  timeLimitSeconds: number
  launch(attempt: Attempt): unknown
}
