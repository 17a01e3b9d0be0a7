import { describe, expect, test } from 'vitest'
import { register, resetLink, setPassword } from '../../../test/support/people.ts'
import { control, openSite, PUBLIC, script } from '../../../test/support/sites.ts'

const says = (text, statics) => script(`this.out.write('${text}')`, statics)
const portal = await openSite({
  files: {
    'actions/plain.ts': says('plain page', `static menu = 'Plain'`),
    'controls/plain.ts': control(`this.out.write('plain control')`),
    'actions/open.ts': says('open page', PUBLIC),
    'actions/deep/er.ts': says('deep page', PUBLIC),
    'actions/admin/tools.ts': says('tools', `static menu = 'Tools'`),
    'actions/_shared.ts': 'export const notAnAction = 1',
    'actions/plain.test.ts': 'throw new Error("a test was loaded")',
    'actions/types.d.ts': '',
    'actions/search.ts': says('search form', PUBLIC),
    'controls/search.ts': control(
      `this.json(await this.validate(z.strictObject({ q: z.string() })))`,
      `static methods = ['GET']`,
    ),
    'actions/wall.ts': says('wall', PUBLIC),
    'controls/wall.ts': control('', 'static access = members'),
    'actions/lax.ts': says('lax'),
    'controls/lax.ts': control(`this.json('through')`, PUBLIC),
    'controls/only.ts': control(''),
    'actions/register.ts': says('our own register'),
    'actions/changepw.ts': `import Base from 'portico/actions/changepw'
      export default class extends Base { async launch() { await super.launch(); this.out.write('and more') } }`,
    'actions/go.ts': script(
      `this.request.notes.via = 'go'; this.cookies.set('kept', '1'); return this.forward(this.input.get('to'))`,
      PUBLIC,
    ),
    'controls/go.ts': control(`this.forward('from')`),
    'actions/from.ts': script(
      `await null; this.out.write([this.request.action, this.request.forwardedFrom, this.request.notes.via].join())`,
      PUBLIC,
    ),
    'actions/loop.ts': script(`return this.forward('go')`, PUBLIC),
  },
})
const member = await portal.logon('mara')
const visitor = portal.client()

test('folders nest, and files that are not actions are passed over', async () => {
  expect((await visitor.open('deep/er')).text).toContain('deep page')
  for (const name of [
    '_shared',
    'plain.test',
    'types.d',
    'nope',
    '../app/config',
    '__proto__',
    'constructor',
    'portico/mailbox',
  ]) {
    expect((await member.open(`?action=${name}`)).status).toBe(404)
  }
})

test('only the query picks the action', async () => {
  expect((await member.post('plain', { action: 'logoff' })).text).toContain('plain control')
})

test('HEAD runs the Script and sends no body', async () => {
  const response = await visitor.fetch('open', { method: 'HEAD' })
  expect([response.status, response.headers.get('content-type'), await response.text()]).toEqual([
    200,
    'text/html; charset=utf-8',
    '',
  ])
})

test.each([
  ['open', 'POST', 'GET, HEAD'],
  ['only', 'GET', 'POST'],
  ['plain', 'PUT', 'GET, HEAD, POST'],
  ['search', 'POST', 'GET, HEAD'],
])('%s answers %s with 405', async (action, method, allowed) => {
  const response = await member.fetch(action, { method })
  expect([response.status, response.headers.get('allow')]).toEqual([405, allowed])
})

test('Submit on a GET runs only a Control that allows GET', async () => {
  expect((await member.open('plain', { Submit: 'Save' })).text).toContain('plain page')
  expect((await visitor.open('search', { q: 'oars' })).text).toContain('search form')
  expect((await visitor.open('search', { q: 'oars', submit: 1 })).body).toBe('{"q":"oars"}')
})

test('a Control that says nothing goes back to its page, or answers 204 if it has none', async () => {
  expect((await member.post('wall', {}, { page: 2 })).redirects).toEqual(['/?action=wall&page=2'])
  expect((await member.post('only')).status).toBe(204)
})

describe('gates', () => {
  test('an action that declares none needs a member', async () => {
    const response = await visitor.fetch('?action=plain&x=1')
    expect([response.status, response.headers.get('location')]).toEqual([
      303,
      '/?action=logon&next=%2F%3Faction%3Dplain%26x%3D1',
    ])
  })

  test('one under admin/ needs the group admin', async () => {
    expect((await member.open('admin/tools')).status).toBe(403)
    expect((await visitor.open('admin/tools')).action).toBe('logon')
  })

  test("a Control must pass its Script's gate and its own", async () => {
    for (const action of ['wall', 'lax', 'only'])
      expect((await visitor.post(action)).action).toBe('logon')
  })

  test("a replacement keeps the built-in's gate and its Control", async () => {
    expect((await visitor.open('register')).text).toContain('our own register')
    expect((await member.open('register')).action).toBe('home')
    await register(portal)
  })

  test('the header links only what the user may open', async () => {
    expect((await member.open('open')).texts('nav.sections a')).toEqual(['Plain'])
    expect((await visitor.open('open')).texts('nav.sections a')).toEqual([])
  })
})

test('a built-in can be subclassed', async () => {
  expect((await member.open('changepw')).text).toMatch(/Change password.*and more/)
})

describe('forward', () => {
  test('runs the other Script on the same context', async () => {
    const client = portal.client()
    expect((await client.open('go', { to: 'from' })).text).toContain('from,go,go')
    expect(client.cookies.get('kept')).toBe('1')
  })

  test('checks the gate', async () => {
    expect((await visitor.open('go', { to: 'plain' })).action).toBe('logon')
    expect((await member.open('go', { to: 'admin/tools' })).status).toBe(403)
  })

  test('answers 200 from a Control, even when it is not awaited', async () => {
    const page = await visitor.post('go')
    expect([page.status, page.redirects]).toEqual([200, []])
    expect(page.text).toContain('from,go')
  })

  test('refuses a loop, and cookies survive the error page', async () => {
    const client = portal.client()
    expect((await client.open('go', { to: 'loop' })).status).toBe(500)
    expect(portal.log.join()).toContain('go → loop → go')
    expect(client.cookies.get('kept')).toBe('1')
  })
})

test("CGI::Portal's list of six works, with logon as the default action", async () => {
  const six = await openSite({
    files: { 'actions/other.ts': says('other', PUBLIC) },
    config: { actions: ['logon', 'logoff', 'register', 'profile', 'changepw', 'emailpw'] },
  })
  expect((await six.client().open('/')).texts('h1')).toEqual(['Log on'])
  expect((await six.client().open('other')).status).toBe(404)
  const person = await register(six)
  expect((await person.client.open('/')).text).toContain('Welcome')
  expect((await person.client.open((await six.mail())[0].link)).text).toContain(
    'Confirm your email',
  )
  expect((await setPassword(await six.client().open(await resetLink(six, person)))).action).toBe(
    'logon',
  )
})

test('a narrowed site links to nothing that it does not have', async () => {
  const closed = await openSite({ config: { actions: ['logon'] }, mode: 'development' })
  const page = await closed.client().open()
  expect(page.status).toBe(200)
  expect(page.body).not.toMatch(/action=(register|emailpw)/)
  expect((await (await closed.logon('mara')).open()).body).not.toMatch(/action=(profile|changepw)/)
})
