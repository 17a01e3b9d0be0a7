import { bigint, integer, text, timestamp } from 'drizzle-orm/pg-core'
import { instant, portico } from '../../db/schema.ts'

export const jobs = portico.table('jobs', {
  id: bigint('id', { mode: 'number' }).primaryKey().generatedByDefaultAsIdentity(),
  name: text('name').notNull(),
  input: text('input'),
  key: text('key'),
  status: text('status', { enum: ['queued', 'failed'] }).notNull(),
  attempts: integer('attempts').notNull().default(0),
  lastError: text('last_error'),
  createdAt: timestamp('created_at', instant).notNull(),
  dueAt: timestamp('due_at', instant).notNull(),
})

export const schedules = portico.table('schedules', {
  name: text('name').primaryKey(),
  rule: text('rule').notNull(),
  reckonedAt: timestamp('reckoned_at', instant).notNull(),
  lastRunAt: timestamp('last_run_at', instant),
  jobId: bigint('job_id', { mode: 'number' }),
  skippedAt: timestamp('skipped_at', instant),
})
