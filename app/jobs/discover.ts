import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { servicesOf } from '../api/services-of.ts'
import { DAY } from '../shared/clock.ts'
import { classFilesIn } from '../shared/files/class-files.ts'
import { importModule } from '../shared/files/import-module.ts'
import type { LanguageSettings } from '../shared/languages/settings.ts'
import { SetupError } from '../shared/setup-error.ts'
import { runToEnd } from '../shared/unawaited.ts'
import { Job } from './job.ts'
import type { Attempt, JobKind } from './kind.ts'
import { type Recurrence, readCron } from './recurrence.ts'
import { type JobSettings, USUAL_FOLDER } from './settings.ts'

type JobClass = Omit<typeof Job, 'prototype'> & (new (attempt: Attempt) => Job)

/** A timer cannot wait much longer. */
const LONGEST_SECONDS = 20 * DAY

/** The site's jobs. A mistake in one stops the start. */
export async function discoverJobs(
  root: string,
  { jobs: { folder }, timeZone }: JobSettings & LanguageSettings,
): Promise<JobKind[]> {
  if (folder === undefined) return []
  const path = resolve(root, folder)
  if (path !== join(root, USUAL_FOLDER) && !existsSync(path)) {
    throw new SetupError(
      `The config's jobs.folder is "${folder}", but ${path} does not exist. Create it, or correct the setting.`,
    )
  }
  const kinds: JobKind[] = []
  for (const [name, file] of classFilesIn(path, 'job')) kinds.push(await load(name, file, timeZone))
  return kinds
}

async function load(name: string, path: string, timeZone: string): Promise<JobKind> {
  const { default: jobClass } = await importModule(path)
  if (!isJobClass(jobClass)) {
    throw new SetupError(
      `${path} exports no Job class. Write "export default class RemindJob extends Job { launch() {…} }", or start the file's name with _ if it is not a job.`,
    )
  }
  checkStatics(path, jobClass)
  const { input, attempts, retrySeconds, timeLimitSeconds } = jobClass
  return {
    ...{ name, jobClass, input, attempts, retrySeconds, timeLimitSeconds },
    recurrence: await recurrenceOf(path, jobClass, timeZone),
    launch: (attempt) =>
      runToEnd(servicesOf(attempt).log, new jobClass(attempt), (job) => job.launch()),
  }
}

function isJobClass(value: unknown): value is JobClass {
  return (
    typeof value === 'function' &&
    value.prototype instanceof Job &&
    typeof value.prototype.launch === 'function'
  )
}

function checkStatics(path: string, jobClass: JobClass): void {
  const refuse = (name: string, what: string): never => {
    throw new SetupError(`${path}: "static ${name}" must be ${what}.`)
  }
  if (!Number.isInteger(jobClass.attempts) || jobClass.attempts < 1)
    refuse('attempts', 'a whole number, 1 or more')
  for (const name of ['retrySeconds', 'timeLimitSeconds'] as const) {
    const seconds = jobClass[name]
    if (typeof seconds !== 'number' || !(seconds > 0 && seconds <= LONGEST_SECONDS))
      refuse(name, `a number above 0, and at most ${LONGEST_SECONDS}`)
  }
  if (jobClass.input !== undefined && !jobClass.input?.['~standard'])
    throw new SetupError(`${path}: its input must be a schema, such as z.object({…}).`)
}

async function recurrenceOf(
  path: string,
  { schedule, input }: JobClass,
  timeZone: string,
): Promise<Recurrence | undefined> {
  if (schedule === undefined) return undefined
  if ((await input?.['~standard'].validate(undefined))?.issues) {
    throw new SetupError(
      `${path} has a schedule, which gives it no input. Give its schema a default, or take it away.`,
    )
  }
  return readCron(String(schedule), timeZone).catch((error: Error) => {
    throw new SetupError(`${path}: ${describeCronFault(schedule, error)}`)
  })
}

export function describeCronFault(schedule: string, { message }: Error): string {
  return `the schedule "${schedule}" cannot be used. ${message.replace(/\.$/, '')}. Write minute, hour, day, month and weekday, such as "0 6 * * *" for six each morning.`
}
