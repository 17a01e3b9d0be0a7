import { and, eq, lt, notLike } from 'drizzle-orm'
import type { Database } from '../../db/drizzle.ts'
import { addSeconds, systemClock as clock } from '../shared/clock.ts'
import { type Finding, warnIf } from '../shared/finding.ts'
import { createLog } from '../shared/log.ts'
import { BUILT_IN_PREFIX, type JobKind } from './kind.ts'
import { Schedules } from './schedules.ts'
import { JobStore } from './store.ts'
import { jobs } from './tables.ts'

/** Several polls. */
const OVERDUE_SECONDS = 10

export async function examineJobs(db: Database, kinds: JobKind[]): Promise<Finding[]> {
  const store = new JobStore({ db, clock })
  const longAgo = addSeconds(clock(), -OVERDUE_SECONDS)
  const isSites = notLike(jobs.name, `${BUILT_IN_PREFIX}%`)
  const overdue = await db
    .selectDistinct({ name: jobs.name })
    .from(jobs)
    .where(
      and(isSites, eq(jobs.status, 'queued'), lt(jobs.dueAt, longAgo), lt(jobs.createdAt, longAgo)),
    )
  const isKnown = ({ name }: { name: string }): boolean => kinds.some((kind) => kind.name === name)
  const unknown = overdue.filter((job) => !isKnown(job))
  const schedules = await new Schedules(
    { db, clock, log: createLog('silent') },
    store,
    kinds,
  ).list()
  const missed = schedules.filter(({ nextRunAt }) => nextRunAt < longAgo)
  const isBusy = (await store.count({ status: 'running' })) > 0
  const unworked = [...(isBusy ? [] : overdue.filter(isKnown)), ...missed]
  const failed = await store.count({ status: 'failed' })
  return [
    ...warnIf(
      unworked.length,
      `Nobody is working the job queue. These are overdue: ${namesOf(unworked)}.`,
      'Start the site without --no-jobs, or run "portico jobs work" beside it.',
    ),
    ...warnIf(
      unknown.length,
      `These jobs wait, and are not in the site's code: ${namesOf(unknown)}.`,
      'Bring their files back, or discard them with "portico jobs discard".',
    ),
    ...warnIf(
      failed,
      `Jobs that failed: ${failed}.`,
      'See why with "portico jobs list", or under Admin, Jobs.',
    ),
  ]
}

function namesOf(list: { name: string }[]): string {
  return [...new Set(list.map(({ name }) => name))].join(', ')
}
