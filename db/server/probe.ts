import type { TransactionSql } from 'postgres'
import { connectSeconds } from './dial.ts'
import { Pool } from './pool.ts'
import type { TrackedConnection } from './tracked-connection.ts'

const ANSWER_SECONDS = 5
/** The server keeps only the start of a statement's text. */
const COMPARED_CHARACTERS = 60

interface Session {
  pid: number
  isOwn: boolean
  /** Also true where the server does not say. */
  isWorking: boolean
  query: string | null
  statementMs: number | null
}

/** Runs `work` on a new connection to a pool's server, and gives up if that is silent too. */
export async function probe<T>(
  { target, parameters }: Pool,
  work: (inquiry: Inquiry) => Promise<T>,
): Promise<T> {
  const seconds = connectSeconds(parameters) || ANSWER_SECONDS
  const own = { max: '1', min: '0', prepare: 'false', connect_timeout: String(seconds) }
  const pool = new Pool(target, new Map([...parameters, ...Object.entries(own)]))
  const timer = setTimeout(() => pool.end(0), (seconds + ANSWER_SECONDS) * 1000)
  try {
    const { value } = await pool.sql.begin(async (sql) => {
      // Under another role, the sessions of the one that logged on would be hidden.
      await sql`set local role none`
      const sessions = await sql<Session[]>`
        select pid, pid = pg_backend_pid() as "isOwn", nullif(query, '') as query,
          coalesce(state not like 'idle%', true)
            and wait_event_type is distinct from 'Client' as "isWorking",
          date_part('epoch', clock_timestamp() - query_start) * 1000 as "statementMs"
        from pg_stat_activity where usename = session_user and datname = current_database()`
      const pids = [...pool.connections].map(({ pid }) => pid)
      const isDirect = sessions.some(({ pid, isOwn }) => isOwn && pids.includes(pid))
      const busy = sessions.filter(({ isOwn, isWorking }) => isWorking && !isOwn)
      return { value: await work(new Inquiry(sql, busy, isDirect)) }
    })
    return value
  } finally {
    clearTimeout(timer)
    await pool.end(1)
  }
}

/** What the server says of its sessions. */
class Inquiry {
  constructor(
    private readonly sql: TransactionSql,
    private readonly busy: Session[],
    private readonly isDirect: boolean,
  ) {}

  /** Behind a pooler a session is known only by its statement, which has then run for `leastMs`. */
  isWorkingFor(connection: TrackedConnection, leastMs: number): boolean {
    if (this.isDirect) return this.busy.some(({ pid }) => pid === connection.pid)
    return this.busy.some(
      ({ query, statementMs }) =>
        query === null ||
        ((statementMs ?? leastMs) >= leastMs &&
          connection.statement?.startsWith(query.slice(0, COMPARED_CHARACTERS))),
    )
  }

  /** The server has not heard that these are closed, and would keep their locks for hours. */
  async endSessionsOf(connections: TrackedConnection[]): Promise<void> {
    for (const { pid, openedAt } of this.isDirect ? connections : []) {
      // After a failover the number may be another session's, which began at another time.
      const seconds = (performance.now() - openedAt) / 1000
      await this.sql`select pg_terminate_backend(pid) from pg_stat_activity
        where pid = ${pid} and usename = session_user and pid <> pg_backend_pid()
          and abs(date_part('epoch', clock_timestamp() - backend_start) - ${seconds}) < 3`
    }
  }
}
