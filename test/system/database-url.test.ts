import { execFile } from 'node:child_process'
import { chmodSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { afterEach, expect, test, vi } from 'vitest'
import { StorageError } from '../../db/errors.ts'
import { openServerEngine } from '../../db/server-engine.ts'
import { freePort } from '../support/ports.ts'
import { startPostgres } from '../support/postgres.ts'
import { askServer } from '../support/processes.ts'
import { openFolder, startRelay } from '../support/proxies.ts'
import { shell } from '../support/shell.ts'
import { atEnd, writeFiles } from '../support/sites.ts'

const dir = await openFolder()
const NEW_KEY = 'openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes'
const signed = (name, subject) =>
  `${NEW_KEY} -CA ca.crt -CAkey ca.key -subj /CN=${subject} -keyout ${name}.key -out ${name}.crt`
await shell(
  dir,
  [
    `${NEW_KEY} -subj /CN=ca -keyout ca.key -out ca.crt`,
    `${NEW_KEY} -subj /CN=other -keyout other.key -out other.crt`,
    `${signed('server', '127.0.0.1')} -addext subjectAltName=DNS:localhost`,
    signed('client', 'certified'),
    'openssl pkey -in client.key -aes256 -passout pass:sesame -out locked.key',
    `touch index && printf '[ca]\\ndefault_ca=a\\n[a]\\ndatabase=index\\ndefault_md=sha256\\n' > ca.cnf`,
    'openssl ca -config ca.cnf -cert ca.crt -keyfile ca.key -revoke server.crt',
    'openssl ca -config ca.cnf -cert ca.crt -keyfile ca.key -gencrl -crldays 1 -out revoked.crl',
    'chmod 600 *.key',
  ].join(' && '),
)
const copies = ['ca.crt', 'server.crt', 'server.key'].map((name) => [
  name,
  readFileSync(join(dir, name)),
])
const [main, standby] = await Promise.all([
  startPostgres({
    settings: ['fsync=off', 'ssl=on', 'ssl_ca_file=ca.crt', `unix_socket_directories=${dir}`],
    files: {
      ...Object.fromEntries(copies),
      'pg_hba.conf': `local all all trust
        hostssl all secure all trust
        hostnossl all plain all trust
        hostssl all certified all cert
        host all portico,either all trust
        host all odd,accent all scram-sha-256`,
    },
  }),
  startPostgres({ files: { 'standby.signal': '' } }),
])
atEnd(main.remove)
atEnd(standby.remove)
const ODD = 'a+b #?&=:c'
for (const statement of [
  ...['secure', 'plain', 'either', 'certified'].map((role) => `create role ${role} login`),
  `create role odd login password '${ODD}'`,
  `create role accent login password 'm²e\u0301'`,
  'create database "a b+#é"',
  'create database either',
])
  await askServer({ DATABASE_URL: main.url }, statement)

const [port, closed] = [main.port, await freePort()]
const at = `127.0.0.1:${port}`
const second = `127.0.0.1:${standby.port}`
writeFiles(dir, {
  pass: `# a comment\nother:*:*:*:wrong\n127.0.0.1:${port}:*:odd:${ODD.replace(':', '\\:')}\n`,
  'home/.pg_service.conf': `[other]\nuser=plain\n\n[club]\n# here\nhost=127.0.0.1\nport=${port}\nuser=secure\ndbname=postgres\n`,
})
chmodSync(join(dir, 'pass'), 0o600)
afterEach(() => vi.unstubAllEnvs())

const FACTS = `select concat_ws(' | ', session_user, current_database(), inet_server_port(),
  ssl, version, client_dn, current_setting('statement_timeout'),
  nullif(nullif(current_setting('application_name'), 'psql'), 'portico'), current_setting('club.note', true))
  from pg_stat_ssl where pid = pg_backend_pid()`

async function seenByPortico(url, sql = FACTS) {
  const engine = await openServerEngine(url).catch((error) => {
    expect(error).toBeInstanceOf(StorageError)
    expect(error.message).not.toContain('\n')
  })
  if (!engine) return 'refused'
  const rows = engine.query({ sql, params: [], rowsAs: 'arrays', prepare: false })
  return (await rows.finally(engine.close))[0][0]
}

async function compare(url, variables = {}) {
  // Should either of them lose the host or the port, it still reaches no other server.
  const all = { HOME: join(dir, 'home'), PGHOST: dir, PGPORT: String(closed), ...variables }
  for (const [name, value] of Object.entries(all)) vi.stubEnv(name, value)
  const seen = await promisify(execFile)('psql', ['-XAtw', '-c', FACTS, url]).then(
    ({ stdout }) => stdout.trim(),
    (error) => (error.code === 2 ? 'refused' : Promise.reject(error)),
  )
  expect.soft(await seenByPortico(url), url).toBe(seen)
  return seen
}

test('each sslmode means what it does to psql, whatever the server takes', async () => {
  const results = new Set()
  for (const mode of ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full']) {
    for (const server of [`secure@${at}`, `plain@${at}`, `either@${at}`, `portico@${second}`]) {
      for (const root of ['', `&sslrootcert=${dir}/ca.crt`, `&sslrootcert=${dir}/other.crt`])
        results.add(await compare(`postgres://${server}/postgres?sslmode=${mode}${root}`))
    }
  }
  expect(results.size).toBe(6)
})

const base = `postgres://either@${at}/postgres`
const verified = `sslrootcert=${dir}/ca.crt&sslmode=verify`
const certified = `postgres://certified@${at}/postgres?sslcert=${dir}/client.crt&sslkey=${dir}`
const numbered = (rows) => rows.map((row, index) => [index, ...[row].flat()])

test.each(
  numbered([
    `postgres://secure@${at}/postgres`,
    `postgres://plain@${at}/postgres`,
    `postgresql://either@${at}`,
    `postgres://either@${at}/a%20b+#%C3%A9`,
    `postgres://odd:${encodeURIComponent(ODD)}@${at}/postgres?channel_binding=require`,
    `postgres://odd:a+b%20#?&=:c@${at}/postgres`,
    `postgres://odd@${at}/postgres?password=a+b%20#?%26%3D:c`,
    `postgres://accent:${encodeURIComponent('m²e\u0301')}@${at}/postgres`,
    `postgres://odd@${at}/postgres?passfile=${dir}/pass`,
    [`postgres://odd@${at}/postgres`, { PGPASSFILE: `${dir}/pass` }],
    [`postgres://odd@${at}/postgres`, { PGPASSWORD: ODD, PGOPTIONS: '-c club.note=x' }],
    [base, { PGSSLMODE: 'disable', PGAPPNAME: 'named', PGTARGETSESSIONATTRS: 'any' }],
    [`${base}?sslmode=require`, { PGSSLMODE: 'disable' }],
    `${base}?ssl=true`,
    `${base}?requiressl=1&sslcompression=0&sslsni=0&krbsrvname=x&client_encoding=LATIN1`,
    `${base}?keepalives=1&gssencmode=disable`,
    `${base}?keepalives_idle=30&keepalives_interval=10&keepalives_count=5&tcp_user_timeout=9000`,
    `${base}?connect_timeout=30&target_session_attrs=any&`,
    `${base}?application_name=a+b%20c@d`,
    `${base}?fallback_application_name=spare&replication=false`,
    `${base}?options=-c%20statement_timeout%3D5s%20-c%20club.note%3Da+b\\%20c`,
    `${base}?ssl_max_protocol_version=TLSv1.2`,
    `${base}?sslmode=disable&sslmode=require&user=secure&dbname=either`,
    `${base}?sslmode=require&sslrootcert=${dir}/absent`,
    `postgres://either@localhost:${port}/postgres?${verified}-full`,
    `postgres://either@localhost:${port}/postgres?hostaddr=127.0.0.1&${verified}-full`,
    `postgres://either@db.invalid:${port}/postgres?hostaddr=127.0.0.1&${verified}-ca`,
    `postgres:///postgres?hostaddr=127.0.0.1&port=${port}&user=either`,
    `${certified}/client.key`,
    `${certified}/locked.key&sslpassword=sesame`,
    `postgres://either@${encodeURIComponent(dir)}:${port}/postgres?sslmode=require`,
    `postgres://either@/postgres?host=${dir}&port=${port}`,
    `postgres://either@/postgres?host=${dir}/absent,127.0.0.1&port=${port}`,
    `postgres://either@[::ffff:127.0.0.1]:${port}/postgres`,
    `postgres://either@127.0.0.1:${closed},${at}/postgres`,
    `postgres://either@127.0.0.1:${closed}/postgres?port=${port}`,
    ...['any', 'read-write', 'read-only', 'primary', 'standby', 'prefer-standby'].flatMap((kind) =>
      [`${at},${second}`, `${second},${at}`].map(
        (hosts) => `postgres://portico@${hosts}/postgres?target_session_attrs=${kind}`,
      ),
    ),
    'postgres://?service=club',
    ['postgres://either@/either', { PGSERVICE: 'club' }],
  ]),
)('URL %i works as in psql', async (_, url, variables) => {
  expect(await compare(url, variables)).not.toBe('refused')
})

test.each(
  numbered([
    `postgres://odd:wrong@${at}/postgres`,
    `postgres://odd@${at}/postgres`,
    `${base}?channel_binding=require`,
    `${base}?gssencmode=require`,
    `${base}?sslmode=sometimes`,
    `${base}?colour=red`,
    `${base}?service=absent`,
    `${base}?${verified}-full&sslcrl=${dir}/revoked.crl`,
    `${base}?sslmode=verify-ca&sslrootcert=${dir}/absent`,
    `postgres://either@db.invalid:${port}/postgres?hostaddr=127.0.0.1&${verified}-full`,
    `${certified}/locked.key&sslpassword=wrong`,
    `postgres://portico@${second}/postgres?target_session_attrs=read-write`,
  ]),
)('URL %i is refused as in psql', async (_, url) => {
  expect(await compare(url)).toBe('refused')
})

test("the driver's parameters and the server's settings work too", async () => {
  const query = 'max=1&prepare=false&idle_timeout=20&ssl=false&lock_timeout=7s'
  const settings = `select concat_ws(' ', current_setting('lock_timeout'), current_setting('TimeZone'))`
  expect(await seenByPortico(`${base}?${query}`, settings)).toBe('7s UTC')
  expect(await seenByPortico(`${base}?options=-c+lock_timeout=3s+-c+timezone=CET`, settings)).toBe(
    '3s CET',
  )
})

test('a certificate that is named and does not fit never leads to no encryption', async () => {
  expect(await seenByPortico(`${base}?sslrootcert=${dir}/other.crt`)).toBe('refused')
})

test('connect_timeout is honoured, and the next host is then tried', async () => {
  const dead = Object.assign(await startRelay(port), { isDead: true })
  const url = (hosts) => `postgres://either@${hosts}/postgres?connect_timeout=1`
  await expect(openServerEngine(url(`127.0.0.1:${dead.port}`))).rejects.toThrow(
    /within 1 s|TIMEOUT/,
  )
  expect(await seenByPortico(url(`127.0.0.1:${dead.port},${at}`))).toContain('either')
})
