import { type SQL, sql } from 'drizzle-orm'
import { PgDialect, type PgTable } from 'drizzle-orm/pg-core'
import { addSeconds } from '../shared/clock.ts'
import type { Uses } from '../shared/services.ts'

/** A lease is lengthened by up to this, so that tasks which died together do not come back together. */
const SPREAD_SECONDS = 10
const dialect = new PgDialect()

/** A row that has been claimed. Its number of attempts tells this claim from any later one. */
export interface Task extends Record<string, unknown> {
  id: number
  attempts: number
  /** Whether the attempt before this one left no result, as when its process was killed. */
  wasCutOff: boolean
}

export interface Setback {
  reason: string
  /** Undefined to give up. */
  retrySeconds: number | undefined
  /** False if the task had no fair chance. */
  counts?: boolean
}

export interface QueueRows {
  /** It has the columns id, status, attempts, last_error and due_at. */
  table: PgTable
  /** What a task has besides. */
  columns: SQL
  /** Only rows whose `name` is one of these. Each is looked up apart, so other names cost nothing. */
  names?: string[]
  where?: SQL
  /** What is set on a row that is done. Without it, the row is deleted. */
  whenDone?: SQL
  leaseSeconds: number
}

/**
 * Shares out a table's rows among any number of processes. A claim moves `due_at` to the end of its
 * lease, so a row whose process died becomes due again by itself. Each step is one statement, and
 * needs nothing of the session, which a pooler would take away.
 */
export class Leases<Claimed extends Task> {
  readonly #kinds: SQL
  readonly #isQueued: SQL

  constructor(
    private readonly services: Uses<'clock' | 'transactions'>,
    readonly rows: QueueRows,
  ) {
    const { names, where = sql`true` } = rows
    this.#kinds = sql`json_array_elements_text(${JSON.stringify(names ?? [''])}::json) as kind`
    this.#isQueued = sql`status = 'queued' and ${where} and ${names ? sql`name = kind` : sql`true`}`
  }

  /** A subquery for when the next row is due. */
  get firstDueAt(): SQL {
    return sql`(select min(due_at) from ${this.#kinds}, lateral (
      select due_at from ${this.rows.table} where ${this.#isQueued} order by due_at limit 1) as first)`
  }

  /**
   * Finishes what is done and claims more, in one round trip: its values are written into the text,
   * which spares the driver asking for their types. An attempt is counted now, in case it kills the process.
   */
  exchange(done: Task[], limit: number, alreadyHeld: number[]): Promise<Claimed[]> {
    const { table, columns, whenDone } = this.rows
    const now = this.services.clock().toISOString()
    const finish = whenDone ? sql`update ${table} set ${whenDone}` : sql`delete from ${table}`
    const statement = sql`
      with done as (${finish} where ${isHeld(done)}),
      due as materialized (
        select due.* from ${this.#kinds}, lateral (
          select id as due_id, due_at as was_due_at, attempts > 0 and last_error is null as was_cut_off
          from ${table}
          where ${this.#isQueued} and due_at <= ${now} and id <> all(${listOf(alreadyHeld)}::bigint[])
          order by due_at, id limit ${limit} for update skip locked) as due
        order by was_due_at, due_id limit ${limit})
      update ${table} set attempts = attempts + 1, last_error = null, due_at = ${this.#leaseEnd}
      from due where id = due_id
      returning id, attempts, was_cut_off as "wasCutOff", ${columns}`
    return this.#run(statement.inlineParams())
  }

  /** Returns the ids of those that are still ours. It waits for none that its own task has locked, and no claim takes those either. */
  async renew(tasks: Task[]): Promise<number[]> {
    const { table } = this.rows
    const held = await this.#run<{ id: number }>(sql`
      with renewed as (
        update ${table} set due_at = ${this.#leaseEnd}
        where id in (select id from ${table} where ${isHeld(tasks)} for update skip locked))
      select id from ${table} where ${isHeld(tasks)}`)
    return held.map(({ id }) => id)
  }

  async putBack(task: Task, { reason, retrySeconds, counts = true }: Setback): Promise<void> {
    await this.#run(sql`
      update ${this.rows.table} set
        status = ${retrySeconds === undefined ? 'failed' : 'queued'},
        attempts = ${counts ? task.attempts : task.attempts - 1},
        last_error = ${reason.replaceAll('\0', '')},
        due_at = ${addSeconds(this.services.clock(), retrySeconds ?? 0)}
      where ${isHeld([task])}`)
  }

  #run<Row>(statement: SQL): Promise<Row[]> {
    const query = dialect.sqlToQuery(statement)
    return this.services.transactions.query({ ...query, rowsAs: 'objects', prepare: false })
  }

  get #leaseEnd(): SQL {
    const end = addSeconds(this.services.clock(), this.rows.leaseSeconds).toISOString()
    return sql`${end}::timestamptz + random() * ${sql.raw(`interval '${SPREAD_SECONDS} seconds'`)}`
  }
}

/** A stale attempt matches nothing, so its result is ignored. */
function isHeld(tasks: Task[]): SQL {
  const ids = listOf(tasks.map(({ id }) => id))
  const attempts = listOf(tasks.map(({ attempts }) => attempts))
  return sql`id = any(${ids}::bigint[]) and last_error is null
    and attempts = (${attempts}::int[])[array_position(${ids}::bigint[], id)]`
}

/** As text, which both drivers pass on alike. */
function listOf(numbers: number[]): SQL {
  return sql`${`{${numbers}}`}::text`
}
