import { userInfo } from 'node:os'
import type { Options } from 'postgres'
import { conversions } from '../values.ts'
import { connectSeconds } from './dial.ts'
import { readPassword } from './files.ts'
import { beyondLibpq } from './parameters.ts'
import { passfileHost, type Target } from './targets.ts'
import type { Parameters } from './url.ts'

const PASSED_ON = ['channel_binding', 'require_auth', 'options']

const types = Object.fromEntries(
  conversions.flatMap(({ types, parse, serialize }) =>
    types.map((id) => [`type${id}`, { to: id, from: [id], parse, serialize }]),
  ),
)

export function namesOf(parameters: Parameters): { user: string; database: string } {
  const user = parameters.get('user') || process.env.PGUSERNAME || userInfo().username
  return { user, database: parameters.get('dbname') ?? user }
}

/** The parameters that the driver reads by itself, as a URL. */
export function driverUrl(parameters: Parameters): string {
  const known = [...parameters].filter(([name]) => PASSED_ON.includes(name))
  return `postgres://?${new URLSearchParams([...beyondLibpq(parameters), ...known])}`
}

export function passwordFor(target: Target, parameters: Parameters, isScram: boolean): string {
  const { user, database } = namesOf(parameters)
  const entry = [passfileHost(target), String(target.port), database, user]
  const password = parameters.get('password') ?? readPassword(parameters.get('passfile'), entry)
  // For SCRAM the server normalises a password, unless it has characters that Unicode 3.2 lacks.
  const isNormalised = isScram && !/[\p{C}\p{Emoji_Presentation}]/u.test(password)
  return isNormalised ? password.normalize('NFKC') : password
}

export function driverOptions(target: Target, parameters: Parameters): Options<typeof types> {
  const { user, database } = namesOf(parameters)
  const keepAlive =
    Number(parameters.get('keepalives')) === 0
      ? 0
      : Number(parameters.get('keepalives_idle')) || undefined
  return {
    host: [target.host],
    port: target.port,
    user,
    database,
    types,
    // The socket comes encrypted already.
    ssl: false,
    connect_timeout: connectSeconds(parameters),
    keep_alive: keepAlive,
    // The server is chosen already. The driver would read this variable too, and has no "any".
    ...(process.env.PGTARGETSESSIONATTRS && { target_session_attrs: 'prefer-standby' }),
    // The driver's own grows to 20 seconds, during which requests would wait and not get their 503.
    backoff: 0.1,
    onnotice: () => {},
    // A pooler that needs this also loses the answers to queries that are sent back to back.
    ...(parameters.get('prepare') === 'false' && { max_pipeline: 1 }),
    connection: {
      application_name: parameters.get('application_name') ?? 'portico',
      ...(!/timezone=/i.test(parameters.get('options') ?? '') && { TimeZone: 'UTC' }),
      DateStyle: 'ISO, MDY',
    },
  }
}
