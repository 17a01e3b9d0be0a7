import { describe, expect, test } from 'vitest'
import { control, openSite, PUBLIC, script } from '../../test/support/sites.ts'

const writes = []
const WRITE = `this.config.site.write('done')`
const portal = await openSite({
  env: { TRUSTED_PROXIES: '10.0.0.1' },
  config: {
    site: { write: (value) => writes.push(value), nested: { list: [1] } },
    csp: { 'img-src': ['https://images.example'], 'font-src': ['https://fonts.example'] },
    middleware: [
      async (hono, next) => {
        hono.set('fromMiddleware', 7)
        await next()
        hono.header('x-middleware', 'ran')
      },
    ],
  },
  files: {
    'actions/note.ts': script(
      `await this.validate(z.object({ page: z.coerce.number().default(1) })); this.render('note')`,
      PUBLIC,
    ),
    'templates/note.html': `<%= form() %><%= field('text', { label: 'Text', value: 'draft', hint: 'Be brief.' }) %>
      <%= field('secret', { label: 'Secret', type: 'password' }) %><button>Save</button></form>[<%= it.nothing %><%~ it.nothing %>]`,
    'controls/note.ts': control(`
      this.out.write('half a page')
      const { text } = await this.validate(z.object({ text: z.string().trim().min(1).max(5, 'Too long.') }))
      if (text === 'no') this.reject({ unseen: 'Not today.' })
      this.flash('Saved ' + text)
      return this.redirect('note', { id: 7, empty: '' })`),
    'controls/api.ts': control(
      `this.json(await this.validate(z.object({ tags: z.array(z.string()) })), 201)`,
      PUBLIC,
    ),
    'controls/careless.ts': control(
      `const how = this.input.get('how')
       if (how === 'validate') this.validate(z.object({ missing: z.string() }))
       if (how === 'async') return void this.validate(z.object({}).refine(async () => false, 'No.'))
       if (how === 'reject') this.reject('No.')
       if (how === 'notFound') this.notFound()
       if (how === 'authenticate') this.authenticateUser()
       ${WRITE}`,
      PUBLIC,
    ),
    'controls/echo.ts': control(
      `const { input } = this
       this.json({ get: input.get('a'), all: input.all('a'), plain: input.plain('a'), none: input.get('none'), file: await input.file('f')?.text() })`,
      `${PUBLIC} static bodyBytes = 20_000`,
    ),
    'actions/who.ts': script(
      `const { user, request } = this
       this.json({ user, printed: \`\${user}\`, frozen: Object.isFrozen(this.config.site.nested.list), url: request.url,
         address: request.address, protocol: request.protocol, notes: request.notes })`,
      PUBLIC,
    ),
    'actions/out.ts': script(
      `const text = this.input.get('text'); this.out.write(text); this.out.write(html\`<b>\${text}</b>\`)`,
      PUBLIC,
    ),
    'actions/bare.ts': script(
      `this.response.status = 202; this.response.headers.set('cache-control', 'max-age=5'); this.out.write('bare')`,
      `${PUBLIC} static layout = false`,
    ),
    'actions/printed.ts': script(`this.out.write('printed')`, `${PUBLIC} static layout = 'print'`),
    'templates/print.html': `<% const title = 'own' %><div id="<%= title %>"><script nonce="<%= nonce %>"></script><%= it.content %></div>`,
    'templates/emailpw.html': `<%= include('portico/emailpw') %><p>Or ring us.</p>`,
    'actions/_footer.ts': script(`this.out.write(html\`</main>footer for \${this.user}\`)`),
    'actions/away.ts': script(
      `const to = this.input.get('to'); this.redirect(this.input.get('trusted') ? new URL(to) : to)`,
      PUBLIC,
    ),
    'actions/broken.ts': script(
      `this.out.write('half a page'); throw new Error('the secret cause')`,
      PUBLIC,
    ),
    'actions/paged.ts': script(`this.json(this.paginate(45))`, PUBLIC),
  },
})
const visitor = portal.client()
const jsonOf = async (page) => JSON.parse((await page).body)

describe('forms', () => {
  test('success redirects with a flash that shows once, even past an error page', async () => {
    const client = portal.client()
    const _csrf = (await client.open('note')).value('_csrf')
    const response = await client.fetch('note', {
      method: 'POST',
      body: new URLSearchParams({ _csrf, text: '<i>' }),
    })
    expect([response.status, response.headers.get('location')]).toEqual([303, '/?action=note&id=7'])
    await client.open('/missing.png')
    expect((await client.open('note')).messages).toEqual(['Saved <i>'])
    expect((await client.open('note')).messages).toEqual([])
  })

  test('failure shows the Script again, with errors tied to their fields and values kept', async () => {
    const form = await visitor.open('note', { page: 2 })
    expect(form.text).toContain('[]')
    const page = await form.submit('Save', { Text: '"too" long', Secret: 'hush' })
    expect([page.status, page.url.search, page.errors]).toEqual([
      422,
      '?action=note&page=2',
      { text: ['Too long.'] },
    ])
    expect([page.value('Text'), page.value('Secret')]).toEqual(['"too" long', ''])
    expect(page.body).toContain('aria-describedby="text-hint text-error"')
    expect(page.text).not.toContain('half a page')
  })

  test('an error for a field that is not on the page still shows', async () => {
    expect((await visitor.post('note', { text: 'no' })).messages).toEqual(['Not today.'])
  })

  test('a POST validates its body only, and a Script its query', async () => {
    expect((await visitor.post('note', {}, { text: 'query' })).errors).toEqual({
      text: ['This field is required.'],
    })
    expect((await visitor.open('note', { page: 'x' })).status).toBe(422)
  })

  test('with no Script, failure is JSON; repeated names and [] give lists', async () => {
    const refused = await visitor.post('api')
    expect([refused.status, await jsonOf(refused)]).toEqual([
      422,
      { errors: { tags: ['This field is required.'] } },
    ])
    expect(await jsonOf(visitor.post('api', { tags: ['a', 'b'] }))).toEqual({ tags: ['a', 'b'] })
    expect(await jsonOf(visitor.post('api', { 'tags[]': 'a' }))).toEqual({ tags: ['a'] })
  })

  test('a JSON body is validated as it is', async () => {
    const headers = {
      'content-type': 'application/json',
      'x-csrf-token': (await visitor.open('note')).value('_csrf'),
    }
    const response = await visitor.fetch('api', { method: 'POST', headers, body: '{"tags":["a"]}' })
    expect([response.status, await response.json()]).toEqual([201, { tags: ['a'] }])
    expect((await visitor.fetch('api', { method: 'POST', headers, body: '{"tags"' })).status).toBe(
      400,
    )
  })

  test.each([
    ['validate', 422],
    ['async', 422],
    ['reject', 422],
    ['notFound', 404],
    ['authenticate', 200],
  ])('a forgotten return or await on %s lets no write through', async (how, status) => {
    expect((await portal.client().post('careless', { how })).status).toBe(status)
    expect(writes).toEqual([])
  })
})

test('input is never altered, and the form hides the query', async () => {
  const echoed = await jsonOf(
    visitor.post(
      'echo',
      { a: [' <b>x</b> ', 'y'], f: new File(['bytes'], 'f.txt') },
      { a: 'query' },
    ),
  )
  expect(echoed).toEqual({
    get: ' <b>x</b> ',
    all: [' <b>x</b> ', 'y'],
    plain: ' x ',
    none: '',
    file: 'bytes',
  })
})

test('input that is too large or cannot be stored is refused', async () => {
  expect((await visitor.post('echo', { a: 'x'.repeat(20_000) })).status).toBe(413)
  expect((await visitor.post('note', { a: 'x'.repeat(1024 * 1024) })).status).toBe(413)
  expect((await visitor.post('echo', { a: Array(1001).fill('') })).status).toBe(413)
  expect((await visitor.post('logon', { username: 'a\0b', password: 'x' })).status).toBe(400)
  expect((await visitor.open('?action=out&text=%00')).status).toBe(400)
})

test('the context knows the user, the request and what middleware set', async () => {
  const proxied = portal.client({
    address: '::ffff:10.0.0.1',
    headers: { 'x-forwarded-for': '[2001:db8::1]:443', 'x-forwarded-proto': 'https' },
  })
  const page = await proxied.open('who')
  expect(page.headers.get('x-middleware')).toBe('ran')
  expect(await jsonOf(page)).toMatchObject({
    user: { id: 0, isAnonymous: true, groups: [], email: null },
    printed: 'anonymous',
    frozen: true,
    url: 'http://localhost:3000/?action=who',
    address: '2001:db8::1',
    protocol: 'https',
    notes: { fromMiddleware: 7 },
  })
  const { user } = await jsonOf(
    (await portal.logon('mara', { password: 'a long pass phrase' })).open('who'),
  )
  expect(JSON.stringify(user)).not.toMatch(/\$2b|hash|pass phrase/i)
})

describe('pages', () => {
  test('out escapes text, passes markup, and is wrapped in the header and footer', async () => {
    const { body } = await visitor.open('out', { text: '<i>&' })
    expect(body).toMatch(
      /^<!doctype html>.*&lt;i&gt;&amp;<b>&lt;i&gt;&amp;<\/b><\/main>footer for anonymous$/s,
    )
  })

  test('an action can choose another layout or none, and set its own status and headers', async () => {
    const bare = await visitor.open('bare')
    expect([bare.status, bare.body, bare.headers.get('cache-control')]).toEqual([
      202,
      'bare',
      'max-age=5',
    ])
    expect((await visitor.open('printed')).texts('#own')).toEqual(['printed'])
  })

  test("a site's template can wrap the built-in that it replaces", async () => {
    expect((await visitor.open('emailpw')).text).toMatch(/Send link.*Or ring us/)
  })

  test('the policy is strict, takes additions, and has a new nonce for each page', async () => {
    const [first, second] = [await visitor.open('printed'), await visitor.open('printed')]
    const nonce = /nonce="([^"]+)"/.exec(first.body)[1]
    expect(first.headers.get('content-security-policy')).toBe(
      `default-src 'self'; script-src 'self' 'nonce-${nonce}'; style-src 'self' 'nonce-${nonce}'; img-src 'self' data: https://images.example; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; font-src 'self' https://fonts.example`,
    )
    expect(second.body).not.toContain(nonce)
    expect(Object.fromEntries(first.headers)).toMatchObject({
      'cache-control': 'no-store',
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'same-origin',
    })
  })

  test('a fault shows a calm page with a reference, and its cause goes to the log', async () => {
    const page = await visitor.open('broken')
    expect(page.status).toBe(500)
    expect(page.text).not.toMatch(/secret cause|half a page|footer for/)
    const [, id] = /Reference: (\S+)/.exec(page.text)
    expect(portal.log.find((line) => line.includes(id))).toContain('the secret cause')
  })

  test('only a URL object redirects out of the site', async () => {
    const to = 'https://elsewhere.example/'
    expect((await visitor.open('away', { to })).status).toBe(400)
    expect((await visitor.open('away', { to, trusted: 1 })).headers.get('location')).toBe(to)
    expect((await visitor.open('away', { to: '/?action=bare' })).body).toBe('bare')
  })
})

test.each([
  ['', { page: 1, offset: 0, next: '/?action=paged&q=a&page=2' }],
  ['3', { page: 3, offset: 40, previous: '/?action=paged&q=a&page=2' }],
  ['99999999999999999999', { page: 3 }],
  ['-1', { page: 1 }],
  ['two', { page: 1 }],
])('page=%s of 45 rows gives %j', async (page, expected) => {
  expect(await jsonOf(visitor.open('paged', { q: 'a', page }))).toMatchObject({
    pages: 3,
    ...expected,
  })
})
