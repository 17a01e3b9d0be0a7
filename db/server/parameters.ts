import { readService } from './files.ts'
import { type Parameters, parseUrl, refuse } from './url.ts'

const words = (text: string): string[] => text.trim().split(/\s+/)

const TLS_VERSIONS = ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3']
const CHOICES = new Map(
  Object.entries({
    sslmode: words('disable allow prefer require verify-ca verify-full'),
    sslnegotiation: words('postgres direct'),
    sslcertmode: words('disable allow'),
    ssl_min_protocol_version: TLS_VERSIONS,
    ssl_max_protocol_version: TLS_VERSIONS,
    channel_binding: words('disable prefer require'),
    gssencmode: words('disable prefer'),
    target_session_attrs: words('any read-write read-only primary standby prefer-standby'),
    load_balance_hosts: words('disable random'),
    min_protocol_version: ['3.0'],
    replication: words('0 false off no'),
  }),
)
const INTEGERS = words(`connect_timeout keepalives keepalives_idle keepalives_interval
  keepalives_count tcp_user_timeout`)
const IMPOSSIBLE = words(`requirepeer sslkeylogfile scram_client_key scram_server_key oauth_issuer
  oauth_client_id oauth_client_secret oauth_scope`)
/** These also come from a variable: PGHOST and so on. */
const WITH_VARIABLE = words(`host hostaddr port user password passfile service options sslmode
  sslcert sslkey sslrootcert sslcrl sslcrldir sslsni sslnegotiation sslcertmode connect_timeout
  gssencmode`)
const VARIABLES = {
  ...Object.fromEntries(WITH_VARIABLE.map((name) => [name, `PG${name.toUpperCase()}`])),
  dbname: 'PGDATABASE',
  application_name: 'PGAPPNAME',
  channel_binding: 'PGCHANNELBINDING',
  require_auth: 'PGREQUIREAUTH',
  target_session_attrs: 'PGTARGETSESSIONATTRS',
  load_balance_hosts: 'PGLOADBALANCEHOSTS',
  ssl_min_protocol_version: 'PGSSLMINPROTOCOLVERSION',
  ssl_max_protocol_version: 'PGSSLMAXPROTOCOLVERSION',
}
const LIBPQ = new Set([
  ...CHOICES.keys(),
  ...INTEGERS,
  ...Object.keys(VARIABLES),
  ...words(`sslpassword fallback_application_name ssl requiressl sslcompression client_encoding
    krbsrvname gsslib gssdelegation max_protocol_version`),
])
const DRIVER_NUMBERS = words(`min idle_timeout max_lifetime max_pipeline keep_alive queue_timeout
  query_timeout cancel_timeout`)
const PRISMA = new Map(
  Object.entries({
    schema:
      "Remove it: a site's tables are in the schema public. For another, write options=-csearch_path%3DNAME",
    pgbouncer: 'Write prepare=false instead',
    connection_limit: 'Write max=N instead',
    pool_timeout: 'Write queue_timeout=SECONDS instead',
    socket_timeout: 'Write query_timeout=SECONDS instead',
    statement_cache_size: 'Remove it, or write prepare=false',
    sslaccept: 'Write sslmode=verify-full or sslmode=require instead',
    sslidentity: 'Write sslcert=FILE&sslkey=FILE instead',
  }),
)
/** How other drivers spell a mode. */
const MODES = new Map(
  Object.entries({ true: 'verify-full', false: 'disable', 'no-verify': 'require' }),
)

/** What a URL says, over its service file, over the PG… variables. */
export function readParameters(url: string): Parameters {
  const given = parseUrl(url)
  const ssl = given.get('ssl') ?? (given.get('requiressl') === '1' ? 'true' : undefined)
  if (ssl && !given.has('sslmode')) given.set('sslmode', ssl === 'true' ? 'require' : ssl)
  const service = given.get('service') ?? process.env.PGSERVICE
  const variables = Object.entries(VARIABLES).map(([name, variable]): [string, string] => [
    name,
    process.env[variable] ?? '',
  ])
  const all = new Map([...variables, ...(service ? readService(service) : []), ...given])
  const mode = MODES.get(all.get('sslmode') ?? '')
  if (mode) all.set('sslmode', mode)
  for (const [name, value] of all) {
    if (value === '') all.delete(name)
    else check(name, value)
  }
  return all
}

/** The rest are the driver's own, such as `max`, or settings for the server, which checks them. */
export function beyondLibpq(parameters: Parameters): [string, string][] {
  return [...parameters].filter(([name]) => !LIBPQ.has(name))
}

function check(name: string, value: string): void {
  const choices = CHOICES.get(name)
  if (choices && !choices.includes(value))
    refuse(`has a value of ${name} that Portico cannot use. Write one of: ${choices.join(', ')}.`)
  if (PRISMA.has(name)) refuse(`has Prisma's parameter "${name}". ${PRISMA.get(name)}.`)
  if (IMPOSSIBLE.includes(name)) refuse(`has "${name}", which Portico cannot honour. Remove it.`)
  const isWrongNumber =
    (INTEGERS.includes(name) && !/^\s*[+-]?\d+\s*$/.test(value)) ||
    (DRIVER_NUMBERS.includes(name) && !(Number(value) >= 0 || /^(false|disable)$/.test(value)))
  if (isWrongNumber) refuse(`has a value of ${name} that is no number. Write one.`)
  if (name === 'max' && !(Number(value) >= 1)) refuse('must have a max of 1 or more.')
}
