import { createPortal } from 'portico'
import { expect, test } from 'vitest'
import { freePort } from '../support/ports.ts'
import { control, openSite, PUBLIC, script, writeSite } from '../support/sites.ts'

const start = ({ config = {}, env = {}, files }) =>
  createPortal(config, { root: writeSite(files), env: { LOG_LEVEL: 'silent', ...env } })

test.each([
  [{ nmae: 'x' }, /no setting "nmae"\. Did you mean "name"\?/],
  [{ currency: 'EUR' }, /no setting "currency"\. Values of your own go under "site"/],
  [{ sessions: { idle: 5 } }, /sessions: there is no setting "idle"\. Did you mean "idleSeconds"/],
  [
    { sessions: { idleSeconds: '2h' } },
    /sessions\.idleSeconds: must be a number of seconds, or false/,
  ],
  [{ passwords: { cost: 2 } }, /passwords\.cost: .*4/],
  [{ adminEmail: 'office' }, /adminEmail: must be an address/],
  [{ fields: { email: { label: 'E' } } }, /fields\.email: is taken/],
  [
    { fields: { size: { label: 'S', type: 'select' } } },
    /fields\.size\.options: must list the choices/,
  ],
  [
    { fields: { size: { label: 'S', type: 'colour' } } },
    /fields\.size\.type: must be text, longText/,
  ],
  [{ csp: { 'img-src': ['a; script-src *'] } }, /csp\.img-src\.0: must be one source/],
  [{ actions: ['logno'] }, /"logno", which is no action\. Did you mean "logon"/],
  [{ actions: ['profile'] }, /destinations\.refused leads to "logon"/],
  [{ destinations: { afterLogon: 'dashboard' } }, /destinations\.afterLogon leads to "dashboard"/],
  [{ destinations: { refused: 'profile' } }, /which visitors cannot open either/],
  [{ templates: { header: 'top' } }, /no template "top\.html"\. Create .*templates.top\.html/],
  [{ templates: { folder: 'views' } }, /templates\.folder is "views"/],
  [{ logo: 'logo.png' }, /logo is "logo\.png"\. Put that file in/],
])('the config %j stops the start', async (config, message) => {
  await expect(start({ config })).rejects.toThrow(message)
})

test.each([
  [{ PORT: 'http' }, /PORT is "http"/],
  [{ HOST: '0.0.0.0' }, /SITE_URL is not set/],
  [{ SITE_URL: 'example.org' }, /SITE_URL is "example\.org"/],
  [
    { DATABASE_URL: 'mysql://root:hush@localhost/db' },
    /^DATABASE_URL must look like postgres:[^h]*host:port\.$/,
  ],
  [{ DATABASE_URL: 'postgres://localhost/db' }, /SITE_SECRET is required with DATABASE_URL/],
  [{ SITE_SECRET: 'short' }, /SITE_SECRET is under 32/],
  [{ SMTP_URL: 'mail.example.org' }, /SMTP_URL must look like/],
  [{ SMTP_URL: 'smtp://me:hu#sh@127.0.0.1:25' }, /^SMTP_URL is not a valid URL(?!.*hu#sh)/],
  [{ TRUSTED_PROXIES: '10.0.0.1, proxy' }, /TRUSTED_PROXIES holds "proxy"/],
  [{ LOG_LEVEL: 'loud' }, /LOG_LEVEL is "loud"/],
])('the environment %j stops the start', async (env, message) => {
  await expect(start({ env })).rejects.toThrow(message)
})

test('an unreachable database is named, without its password', async () => {
  const env = {
    DATABASE_URL: `postgres://me:hush@127.0.0.1:${await freePort()}/club`,
    SITE_SECRET: 'x'.repeat(32),
  }
  const error = await start({ env }).catch((caught) => caught)
  expect(error.message).toMatch(/Cannot connect to the database "club".*Check DATABASE_URL/)
  expect(error.message).not.toContain('hush')
})

test.each([
  [
    { 'actions/empty.ts': 'export const x = 1' },
    /actions.empty\.ts exports no Script class\. Write/,
  ],
  [{ 'actions/mixed.ts': control('') }, /mixed\.ts exports no Script class/],
  [
    { 'controls/verb.ts': control('', `static methods = ['post']`) },
    /verb\.ts: "static methods" must be/,
  ],
  [
    { 'actions/gate.ts': script('', `static access = 'members'`) },
    /gate\.ts: "static access" must be a gate/,
  ],
  [
    { 'actions/unset.ts': script('', 'static access = undefined') },
    /unset\.ts: "static access" must be a gate/,
  ],
  [{ 'actions/portico/x.ts': script('') }, /kept for built-ins/],
  [{ 'actions/a b.ts': script('') }, /not a usable action name/],
  [{ 'actions/p.ts': script('', `static layout = 'print'`) }, /no template "print\.html"/],
  [{ 'actions/p.ts': script(''), 'package.json': '{}' }, /Add "type": "module"/],
  [{ 'templates/bad.html': 'one\ntwo\n<%= it.a b %>' }, /bad\.html:3: /],
  [{ 'templates/open.html': 'one\n<% if (x) {' }, /open\.html:2: unclosed tag/],
  [{ '.data/db/PG_VERSION': '17' }, /written by PostgreSQL 17/],
])('the files %# stop the start', async (files, message) => {
  await expect(start({ files })).rejects.toThrow(message)
})

test('in development, a missing template or a fault in one stops the request and says where', async () => {
  const portal = await openSite({
    mode: 'development',
    files: {
      'actions/show.ts': script(`this.render(this.input.get('name'))`, PUBLIC),
      'templates/faulty.html': 'one\n<%= it.no.such %>',
      'templates/linked.html': `<%= url('porfile') %>`,
    },
  })
  const textOf = async (name) => (await portal.client().open('show', { name })).text
  expect(await textOf('logno')).toMatch(
    /no template "logno\.html"\. Did you mean "logon\.html"\? Create/,
  )
  expect(await textOf('faulty')).toMatch(/faulty\.html:2: Cannot read properties of undefined/)
  expect(await textOf('linked')).toMatch(/no action "porfile"\. Did you mean "profile"/)
})
