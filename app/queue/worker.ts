import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import type { Uses } from '../shared/services.ts'
import { Leases, type QueueRows, type Setback, type Task } from './leases.ts'

const RENEWALS_PER_LEASE = 3
const HANDED_BACK: Setback = {
  reason: 'It was interrupted, because its process was stopping.',
  retrySeconds: 0,
  counts: false,
}

/** One sort of work. Each has a worker of its own, so that none waits behind another. */
export interface Lane<Claimed extends Task> extends QueueRows {
  concurrency: number
  /** When the signal fires it may reject with the signal's reason, and is then given to another process. */
  run(task: Claimed, signal: AbortSignal): Promise<void>
  /** Logs a failure, and decides what becomes of the task. */
  onFailure(task: Claimed, error: unknown): Setback
}

interface Held {
  task: Task
  controller: AbortController
  ended: Promise<void>
  /** Kept until the database has it. */
  outcome?: 'done' | Setback
}

/** Runs a lane's due tasks, a few at a time, whenever it is woken. */
export class Worker<Claimed extends Task = Task> {
  readonly leases: Leases<Claimed>
  readonly #held = new Map<number, Held>()
  readonly #renewals: NodeJS.Timeout
  #lastRound = Promise.resolve(true)
  #hasRoundWaiting = false
  #isStopping = false

  constructor(
    private readonly services: Uses<'db' | 'clock' | 'log' | 'transactions'>,
    private readonly lane: Lane<Claimed>,
  ) {
    this.leases = new Leases(services, lane)
    const renew = (): Promise<unknown> => this.#renew().catch(this.#logFault)
    this.#renewals = setInterval(renew, (lane.leaseSeconds * 1000) / RENEWALS_PER_LEASE).unref()
  }

  /** As when the database was away. */
  get hasUnrecordedOutcome(): boolean {
    return [...this.#held.values()].some(({ outcome }) => outcome)
  }

  /** Records what has ended, and starts what is due. False if the database could not be used. */
  wake(): Promise<boolean> {
    if (this.#hasRoundWaiting) return this.#lastRound
    this.#hasRoundWaiting = true
    const round = (): Promise<boolean> => this.#round().then(() => true, this.#logFault)
    this.#lastRound = this.services.transactions.apart(() => this.#lastRound.then(round))
    return this.#lastRound
  }

  /** Resolves when nothing is due or running any more. */
  async drain(): Promise<void> {
    while ((await this.wake()) && this.#held.size > 0) await this.#allEnded()
  }

  /** Starts nothing new. What has not ended within the grace is interrupted, and handed back. */
  async stop(graceSeconds: number): Promise<void> {
    this.#isStopping = true
    // On the embedded database, a round waits for any task's transaction. So the grace does not wait for the round.
    const ended = this.#lastRound.then(() => this.#allEnded())
    await Promise.race([ended, sleep(graceSeconds * 1000, undefined, { ref: false })])
    this.#interruptAll()
    await this.#lastRound
    this.#interruptAll()
    await this.#allEnded()
    clearInterval(this.#renewals)
    await this.#lastRound
  }

  async #round(): Promise<void> {
    // Tasks that end together share a round, and pages get their turn on the embedded database.
    await nextTurn()
    this.#hasRoundWaiting = false
    await this.#putBackFailed()
    const done = [...this.#held.values()].flatMap(({ task, outcome }) =>
      outcome === 'done' ? task : [],
    )
    const free = this.#isStopping ? 0 : this.lane.concurrency - this.#held.size + done.length
    if (free === 0 && done.length === 0) return
    const claimed = await this.leases.exchange(done, free, [...this.#held.keys()])
    for (const { id } of done) this.#held.delete(id)
    for (const task of claimed) this.#start(task)
  }

  #start(task: Claimed): void {
    const controller = new AbortController()
    const { signal } = controller
    const end = (outcome: Held['outcome']): void => {
      held.outcome = outcome
      void this.wake()
    }
    const ended = this.lane.run(task, signal).then(
      () => end('done'),
      (error: unknown) =>
        end(
          signal.aborted && error === signal.reason
            ? HANDED_BACK
            : this.lane.onFailure(task, error),
        ),
    )
    const held: Held = { task, controller, ended }
    this.#held.set(task.id, held)
  }

  async #putBackFailed(): Promise<void> {
    for (const { task, outcome } of [...this.#held.values()]) {
      if (!outcome || outcome === 'done') continue
      await this.leases.putBack(task, outcome)
      this.#held.delete(task.id)
    }
  }

  async #renew(): Promise<void> {
    const running = [...this.#held.values()].filter(({ outcome }) => !outcome)
    if (running.length === 0) return
    const kept = await this.leases.renew(running.map(({ task }) => task))
    for (const { task, controller, outcome } of running) {
      if (outcome || kept.includes(task.id)) continue
      controller.abort(new Error('Its lease ran out, and it was taken over or discarded.'))
    }
  }

  #interruptAll(): void {
    for (const { controller, outcome } of this.#held.values())
      if (!outcome) controller.abort(new Error(HANDED_BACK.reason))
  }

  #allEnded(): Promise<unknown> {
    return Promise.all([...this.#held.values()].map(({ ended }) => ended))
  }

  readonly #logFault = (error: unknown): false => {
    this.services.log.error({ error }, 'The queue could not be worked')
    return false
  }
}
