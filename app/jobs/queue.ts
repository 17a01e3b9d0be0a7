import type { Database } from '../../db/drizzle.ts'
import { type SiteContext, servicesOf } from '../api/services-of.ts'
import { isValid } from '../shared/languages/moments.ts'
import type { Uses } from '../shared/services.ts'
import { SetupError } from '../shared/setup-error.ts'
import { toStored } from './input.ts'
import type { JobKind } from './kind.ts'
import { Schedules } from './schedules.ts'
import { type JobSettings, USUAL_FOLDER } from './settings.ts'
import { JobStore } from './store.ts'

const LONGEST_KEY = 200
/** What compilers call a class that has no name. */
const ANONYMOUS = /^(default|_default|__vite_ssr_export_default__|)$/

export interface EnqueueOptions {
  /** It starts no earlier than this. */
  at?: Date
  /** While a job of this class with this key waits or runs, another is not added. */
  key?: string | number
}

const queues = new WeakMap<Database, JobQueue>()

/** One site's jobs: which kinds it knows, and adding to their queue. */
export class JobQueue {
  readonly store: JobStore
  readonly schedules: Schedules
  /** Runs once a job that this process has added is committed. */
  onQueued = (): void => {}

  constructor(
    private readonly services: Uses<'db' | 'clock' | 'log' | 'transactions'> & {
      config: JobSettings
    },
    readonly kinds: JobKind[],
  ) {
    this.store = new JobStore(services)
    this.schedules = new Schedules(services, this.store, kinds)
    queues.set(services.db, this)
  }

  static of(context: SiteContext): JobQueue {
    const queue = queues.get(servicesOf(context).db)
    if (!queue) throw new Error('The site is not open yet.')
    return queue
  }

  /** A test runner loads its own copy of a class, which is known by its name. */
  kindOf(jobClass: { name: string }): JobKind {
    const [namesake, other] = this.kinds.filter(
      (kind) => kind.jobClass?.name === jobClass.name && !ANONYMOUS.test(jobClass.name),
    )
    const kind = this.kinds.find((each) => each.jobClass === jobClass) ?? (!other && namesake)
    if (kind) return kind
    const { folder } = this.services.config.jobs
    throw new SetupError(
      folder === undefined
        ? `Jobs are off. Add jobs: { folder: '${USUAL_FOLDER}' } to the config.`
        : `The class "${jobClass.name}" is no job of this site. Make it the default export of a file in ${folder}, and give the class a name that no other job has.`,
    )
  }

  /** Not `async`, so that a mistake is thrown at once. `byJob` is the id of the job that is asking. */
  enqueue(
    kind: JobKind,
    input: unknown,
    options: EnqueueOptions = {},
    byJob?: number,
  ): Promise<number | undefined> {
    const { name } = kind
    const { at, key } = checkOptions(name, options)
    const add = async (stored: string | null): Promise<number | undefined> => {
      if (byJob !== undefined && key !== undefined) await this.store.giveUpKey(byJob, name, key)
      const id = await this.store.add({ name, input: stored, key, at })
      this.noteChange()
      return id
    }
    const stored = toStored(kind, input)
    return stored instanceof Promise ? stored.then(add) : add(stored)
  }

  noteChange(): void {
    this.services.transactions.afterCommit(this.onQueued)
  }
}

function checkOptions(name: string, options: EnqueueOptions): { at?: Date; key?: string } {
  const { at, key, ...others } = options
  if (options instanceof Date || typeof options !== 'object' || Object.keys(others).length > 0)
    throw new TypeError(`The job "${name}" takes only the options "at" and "key", as in { at }.`)
  const year = at instanceof Date && isValid(at) ? at.getUTCFullYear() : 0
  if (at !== undefined && (year < 1 || year > 9999))
    throw new TypeError(`The option "at" of the job "${name}" must be a valid Date.`)
  if (key === undefined) return { at }
  const text = typeof key === 'string' || Number.isFinite(key) ? String(key) : ''
  if (text && text.length <= LONGEST_KEY && !text.includes('\0')) return { at, key: text }
  throw new TypeError(
    `The option "key" of the job "${name}" must be a number, or a text of 1 to ${LONGEST_KEY} characters.`,
  )
}
