import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Database } from '../../db/drizzle.ts'
import type { Audit } from '../accounts/audit/api.ts'
import type { Accounts } from '../api/accounts.ts'
import type { SiteContext } from '../api/services-of.ts'
import type { Mail } from '../mail/outbox.ts'
import type { Settings } from '../settings.ts'
import { MINUTE } from '../shared/clock.ts'
import type { Attempt } from './kind.ts'
import { type EnqueueOptions, JobQueue } from './queue.ts'

type EnqueueArguments<Class> = Class extends { input: StandardSchemaV1<infer Input, unknown> }
  ? [input: Input, options?: EnqueueOptions]
  : [input?: undefined, options?: EnqueueOptions]

type JobWithInput<Schema extends StandardSchemaV1> = Omit<typeof Job, 'input' | 'prototype'> & {
  input: Schema
} & (abstract new (
    ...internal: never[]
  ) => Job<StandardSchemaV1.InferOutput<Schema>>)

/**
 * Work that is done apart from any request. `app/jobs/remind.ts` is the job `remind`. It runs at
 * least once, so write it to do no harm when it runs twice.
 *
 * @example
 * export default class RemindJob extends Job {
 *   static schedule = '0 6 * * *'
 *   async launch() {
 *     await this.mail.send('reminder', 'office@example.org')
 *   }
 * }
 */
export abstract class Job<Input = unknown> {
  /** When it runs by itself, in cron syntax and the config's `timeZone`. */
  declare static schedule?: string
  /** How often it is tried before it counts as failed. */
  static attempts = 5
  /** The wait after the first failure. Each further wait is four times as long. */
  static retrySeconds = 15
  /** How long one attempt may take. */
  static timeLimitSeconds: number = 5 * MINUTE
  /** Set by `withInput`. */
  declare static input?: StandardSchemaV1

  /** Makes a forgotten `static` a type error. */
  declare readonly schedule?: 'Write "static schedule".'
  readonly #attempt: Attempt
  /** What it was enqueued with, as its schema gives it. */
  declare readonly input: Input

  /** @internal */
  constructor(attempt: Attempt) {
    this.#attempt = attempt
    Object.assign(this, { input: attempt.input })
  }

  /**
   * The class to extend for a job that takes input. Any Standard Schema will do.
   *
   * @example
   * export default class InvoiceJob extends Job.withInput(z.object({ orderId: z.number() })) {}
   */
  static withInput<Schema extends StandardSchemaV1>(schema: Schema): JobWithInput<Schema> {
    abstract class WithInput extends Job<StandardSchemaV1.InferOutput<Schema>> {
      static override input = schema
    }
    return WithInput
  }

  /**
   * Adds a run to the queue, in the open transaction if there is one. Returns its id, or undefined
   * if its key kept it out.
   *
   * @example
   * await InvoiceJob.enqueue(this, { orderId }, { key: orderId })
   */
  static enqueue<Class extends abstract new (attempt: never) => Job>(
    this: Class,
    context: SiteContext,
    ...[input, options]: EnqueueArguments<Class>
  ): Promise<number | undefined> {
    const queue = JobQueue.of(context)
    const byJob = context instanceof Job ? context.id : undefined
    // biome-ignore lint/complexity/noThisInStatic: it is the subclass that is enqueued
    return queue.enqueue(queue.kindOf(this), input, options, byJob)
  }

  abstract launch(): unknown

  get config(): Settings {
    return this.#attempt.config
  }

  get db(): Database {
    return this.#attempt.db
  }

  get mail(): Mail {
    return this.#attempt.mail
  }

  get accounts(): Accounts {
    return this.#attempt.accounts
  }

  get audit(): Audit {
    return this.#attempt.audit
  }

  /** Fires at the time limit, and when the process stops. From then on its queries are refused. */
  get signal(): AbortSignal {
    return this.#attempt.signal
  }

  /** The same in every attempt, so another service can use it to spot a repeat. */
  get id(): number {
    return this.#attempt.id
  }

  /** Counted from 1. */
  get attempt(): number {
    return this.#attempt.number
  }

  /** When this attempt began, on the site's clock, which a test can move. */
  get now(): Date {
    return this.#attempt.now
  }
}
