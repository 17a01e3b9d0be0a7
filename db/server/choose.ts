import { QueryError } from '../errors.ts'
import { namesOf } from './driver-options.ts'
import { CUSTOM_PLANS, PLAN_MODE, Pool } from './pool.ts'
import type { Target } from './targets.ts'
import type { Parameters } from './url.ts'

const OLDEST_SUPPORTED_VERSION = 15
const USUAL_ADVICE = 'Check DATABASE_URL and that the server is running.'
const SEARCH_PATH_ADVICE = 'Run: alter role current_user set search_path = public'
/** A refusal of the logon, by the server or a pooler, or of the encryption. */
const DEPENDS_ON_TLS = /^(28|08P01|ERR_TLS|ERR_SSL)/

interface Facts {
  version: number
  findsOwnSchemaFirst: boolean
  isDirect: boolean
  /** The values of `target_session_attrs` that it meets. */
  kinds: string[]
}

/** The server answers, and will not do. The message ends with the fix. */
class Unfit extends Error {}

/** Connects to the first of `servers` that will do. `onOpen` gets each pool that is tried. */
export async function choosePool(
  servers: Target[][],
  parameters: Parameters,
  onOpen: (pool: Pool) => void,
): Promise<Pool> {
  const wanted = parameters.get('target_session_attrs') ?? 'any'
  const faults = new Set<string>()
  let advice = ` ${USUAL_ADVICE}`
  for (const kind of wanted === 'prefer-standby' ? ['standby', 'any'] : [wanted]) {
    for (const targets of servers) {
      for (const target of targets) {
        try {
          return await openPool(target, parameters, kind, onOpen)
        } catch (error) {
          const { message, code } = QueryError.from(error)
          faults.add(`at ${target.host}:${target.port}: ${message}`)
          if (error instanceof Unfit) advice = ''
          if (!DEPENDS_ON_TLS.test(code)) break
        }
      }
    }
  }
  const { database } = namesOf(parameters)
  const text = `Cannot connect to the database "${database}" ${[...faults].join('; ')}.${advice}`
  throw new QueryError(text.replace(/\s*\n\s*/g, ' '), '08001')
}

async function openPool(
  target: Target,
  parameters: Parameters,
  kind: string,
  onOpen: (pool: Pool) => void,
): Promise<Pool> {
  const pool = new Pool(target, parameters)
  onOpen(pool)
  let facts: Facts
  try {
    facts = await examine(pool)
    const { version, kinds } = facts
    if (version < OLDEST_SUPPORTED_VERSION)
      throw new Unfit(`it is PostgreSQL ${version}. Use ${OLDEST_SUPPORTED_VERSION} or later`)
    if (!kinds.includes(kind)) throw new Error(`it is not ${kind}, as target_session_attrs demands`)
  } catch (error) {
    await pool.end(0)
    throw error
  }
  if (!facts.findsOwnSchemaFirst) {
    // A pooler would refuse the parameter, and so gets statements that are not prepared.
    if (!facts.isDirect || parameters.has(PLAN_MODE)) return pool
    await pool.end(1)
    return openPool(target, new Map(parameters).set(PLAN_MODE, CUSTOM_PLANS), kind, onOpen)
  }
  // A role named portico finds the schema of that name first, and with it the framework's tables
  // in place of a site's. The path is set only then, because poolers may refuse the parameter.
  await pool.end(1)
  if (parameters.has('search_path'))
    throw new Unfit(`the search_path leads to the schema "portico". ${SEARCH_PATH_ADVICE}`)
  const withPath = new Map(parameters).set('search_path', 'public')
  return openPool(target, withPath, kind, onOpen).catch((error: Error) => {
    throw error instanceof Unfit ? error : new Unfit(`${error.message}. ${SEARCH_PATH_ADVICE}`)
  })
}

async function examine({ sql, connections }: Pool): Promise<Facts> {
  const [row] =
    await sql.unsafe(`select current_setting('server_version_num')::int as version, pg_backend_pid() as pid,
    replace(current_setting('search_path'), '$user', current_user) as path,
    current_setting('transaction_read_only')::bool as read_only, pg_is_in_recovery() as standby`)
  return {
    version: Math.floor(row?.version / 10_000),
    findsOwnSchemaFirst: /^"?portico"?(,|$)/.test(row?.path),
    isDirect: [...connections].some(({ pid }) => pid === row?.pid),
    kinds: [
      'any',
      row?.read_only ? 'read-only' : 'read-write',
      row?.standby ? 'standby' : 'primary',
    ],
  }
}
