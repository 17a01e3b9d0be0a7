import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { NEW_PASSWORD, PASSWORD } from '../../../test/support/passwords.ts'
import { control, openSite, PUBLIC, script } from '../../../test/support/sites.ts'

const at = (path) => `${PUBLIC} static path = '${path}';`
const echo = (statics = PUBLIC) =>
  script(
    `this.json({ action: this.request.action, id: this.input.all('id'), q: this.input.get('q') })`,
    statics,
  )
const files = {
  'actions/tickets.ts': echo(),
  'actions/tickets/new.ts': echo(),
  'actions/tickets/show.ts': echo(at('/tickets/:id')),
  'actions/page.ts': echo(at('/:id')),
  'actions/café.ts': echo(),
  'actions/healthz.ts': echo(),
  'actions/link.ts': script(
    `this.json(this.url(this.input.get('to'), { id: this.input.get('id'), q: this.input.get('q') }))`,
    PUBLIC,
  ),
  'actions/help.ts': script(
    `this.render('help', { slug: this.input.get('slug'), paging: this.paginate(50) })`,
    "static path = '/help/:slug'",
  ),
  'controls/help.ts': control(`
    const { slug, note } = await this.validate(z.object({ slug: z.string().optional(), note: z.string().min(1) }))
    this.flash([note, slug, this.input.get('slug')].join(' '))
    await this.mail.send('help', 'ann@example.org', { slug: this.input.get('slug') })`),
  'actions/old.ts': script(`await this.forward('help')`, "static path = '/old/:slug'"),
  'templates/help.html': `<h1><%= it.slug %></h1><%= include('partials/pager') %>
    <%= form({ method: 'get' }) %><%= field('q') %><button>Find</button></form>
    <%= form() %><%= field('note') %><button>Save</button></form>`,
  'templates/mail/help.txt': `<% subject('Help') %><%= url('help', { slug: it.slug }) %>`,
  'public/robots.txt': 'User-agent: *',
  'public/CNAME': 'example.org',
}

describe.each(['', '/portal'])('below "%s"', async (prefix) => {
  const env = { SITE_URL: `http://localhost:3000${prefix}` }
  const portal = await openSite({ files, env, config: { readableUrls: true } })
  const ann = await portal.logon('ann', { password: PASSWORD })
  const addressOf = ({ url }) => url.pathname.slice(prefix.length) + url.search
  const json = async (path) => (await ann.fetch(prefix + path)).json()

  test.each([
    ['tickets', '', '', '/tickets'],
    ['tickets', '2', 'a b', '/tickets?id=2&q=a+b'],
    ['tickets/show', '2', 'x', '/tickets/2?q=x'],
    ['tickets/show', 'é (b)', '', '/tickets/%C3%A9%20%28b%29'],
    ['tickets/show', '', '', '/tickets/show'],
    ['tickets/show', 'new', '', '/tickets/show?id=new'],
    ['tickets/show', 'show', '', '/tickets/show?id=show'],
    ['tickets/show', 'a/b', '', '/tickets/show?id=a%2Fb'],
    ['tickets/show', '..', '', '/tickets/show?id=..'],
    ['tickets/show', '5%', '', '/tickets/show?id=5%25'],
    ['page', 'robots.txt', '', '/page?id=robots.txt'],
    ['tickets/show', 'Inc.', '', '/tickets/Inc%2E'],
    ['page', 'portal', '', prefix ? '/?action=page&id=portal' : '/portal'],
    ['page', 'CNAME', '', '/page?id=CNAME'],
    ['page', 'logon', '', '/page?id=logon'],
    ['café', '', '', '/caf%C3%A9'],
    ['healthz', '', '', '/?action=healthz'],
  ])('%s with the id "%s" and q "%s" is at %s', async (to, id, q, address) => {
    expect(await json(`/link?${new URLSearchParams({ to, id, q })}`)).toBe(prefix + address)
    expect(await json(address)).toEqual({ action: to, id: id ? [id] : [], q })
  })

  test.each([
    ['/tickets/2?id=3', 'tickets/show', ['2']],
    ['/tickets/2/', 'tickets/show', ['2']],
    ['/tickets/', 'tickets', []],
    ['/tickets/n%65w', 'tickets/new', []],
    ['/caf%c3%a9', 'café', []],
    ['/?action=tickets/show&id=2', 'tickets/show', ['2']],
    ['/tickets/2?action=tickets/new', 'tickets/new', []],
  ])('%s opens %s', async (address, action, id) => {
    expect(await json(address)).toMatchObject({ action, id })
  })

  test('files and the health check keep their addresses, and other paths are refused', async () => {
    const text = async (path) => (await ann.fetch(prefix + path)).text()
    expect(await Promise.all(['/robots.txt', '/CNAME', '/healthz'].map(text))).toEqual([
      'User-agent: *',
      'example.org',
      'ok\n',
    ])
    const status = async (path) => (await ann.fetch(prefix + path)).status
    const paths = [
      '/tickets/2/3',
      '/tickets//2',
      '/tickets/%E9',
      '/tickets/%00',
      '/portico/forms.js',
    ]
    expect(await Promise.all(paths.map(status))).toEqual([404, 404, 400, 400, 200])
  })

  test("any value survives a link, logon's next and a mail", async () => {
    const part = fc.constantFrom(...'/%.;?#&+ é\\:*a😀', '..', '%2f', 'new')
    const value = fc.string({ unit: part, minLength: 1, maxLength: 4 })
    await fc.assert(
      fc.asyncProperty(value, async (slug) => {
        await ann.post('help', { note: 'x' }, { slug })
        const logon = await portal.client().open((await portal.mail()).at(-1).link)
        const page = await ann.open('logon', { next: logon.url.searchParams.get('next') })
        expect(page.action).toBe('help')
        expect(page.body).toContain(`<h1>${slug.replaceAll('&', '&amp;')}</h1>`)
      }),
      { numRuns: 40, seed: 1 },
    )
  })

  test('next cannot lead out of the site, or to logoff', async () => {
    for (const next of [
      '//evil.example',
      '/%2fevil.example',
      '/tickets/..%2f..',
      '/logoff',
      '/logoff/',
    ])
      expect(addressOf(await ann.open('logon', { next: prefix + next })), next).toBe('/')
  })

  test('the pager, a search, a rejected form and a saved one stay on the path', async () => {
    const page = await ann.open('help', { slug: 'intro' })
    expect(addressOf(await page.click('Next'))).toBe('/help/intro?page=2')
    expect(addressOf(await page.submit('Find', { q: 'oars' }))).toBe('/help/intro?q=oars')
    const rejected = await page.submit('Save')
    expect([rejected.status, addressOf(rejected)]).toEqual([422, '/help/intro'])
    const saved = await rejected.submit('Save', { note: 'ok' })
    expect([saved.action, addressOf(saved)]).toEqual(['help', '/help/intro'])
  })

  test("after a forward, the form goes to the page's own action", async () => {
    const page = await ann.open('old', { slug: 'intro' })
    expect(addressOf(page)).toBe('/old/intro')
    expect(addressOf(await page.submit('Save', { note: 'ok' }))).toBe('/help/intro')
  })

  test('no built-in page or mail has ?action= in it', async () => {
    const admin = await portal.logon('root', { groups: ['admin'] })
    for (const action of [
      'home',
      'profile',
      'admin',
      'admin/users',
      'admin/audit',
      'account/history',
    ])
      expect((await admin.open(action)).body, action).not.toMatch(/\?action=|name="action"/)
    await portal.client().post('emailpw', { username: 'root' })
    const { link } = (await portal.mail('root@example.org')).at(-1)
    expect(link).toMatch(`${env.SITE_URL}/resetpw?token=`)
  })
})

describe('when the setting changes', () => {
  test.each([
    [true, '/?action=resetpw&token='],
    [false, '/resetpw?token='],
    [undefined, '/resetpw?token='],
  ])('to %s, a link that was mailed as %s still works', async (readableUrls, start) => {
    const portal = await openSite({ config: { readableUrls } })
    await portal.logon('ann', { password: PASSWORD })
    await portal.client().post('emailpw', { username: 'ann' })
    const [{ link }] = await portal.mail()
    const page = await portal.client().open(start + new URL(link).searchParams.get('token'))
    const values = { password: NEW_PASSWORD, password_confirm: NEW_PASSWORD }
    expect((await page.submit('Set password', values)).action).toBe('logon')
  })

  test.each([true, false])(
    'to %s, a parameter behaves the same in a path and in the query',
    async (readableUrls) => {
      const ann = await (await openSite({ files, config: { readableUrls } })).logon('ann')
      for (const slug of ['intro', 'a/b']) {
        const saved = await ann.post('help', { note: 'ok', slug: 'other' }, { slug })
        expect(saved.messages).toEqual([`ok ${slug} ${slug}`])
        expect((await saved.submit('Find', { q: 'oars' })).texts('h1')).toEqual([slug])
      }
    },
  )

  test('false redirects every path, and without the setting a path means nothing', async () => {
    const off = (await openSite({ files, config: { readableUrls: false } })).client()
    const moved = await off.fetch('/tickets/2?q=x')
    expect(moved.headers.get('location')).toBe('/?q=x&action=tickets%2Fshow&id=2')
    const odd = { 'actions/odd.ts': echo(`${PUBLIC} static path = 5`) }
    const never = (await openSite({ files: { ...files, ...odd } })).client()
    expect((await never.fetch('/tickets/2')).status).toBe(404)
    expect(await (await never.fetch('?action=link&to=tickets/show&id=2')).json()).toBe(
      '/?action=tickets/show&id=2',
    )
  })
})

test.each([
  [
    { 'actions/a.ts': echo(at('/t/:id')), 'actions/b.ts': echo(at('/t/:slug')) },
    /a\.ts.*b\.ts.*told apart/,
  ],
  [{ 'actions/a.ts': echo(at('/logon')) }, /told apart/],
  [{ 'actions/a.ts': echo(at('/healthz')) }, /belongs to/],
  [{ 'actions/a.ts': echo(at('/site.css')), 'public/site.css': '' }, /belongs to/],
  [{ 'actions/a.ts': echo(at('help/:slug')) }, /a\.ts: "static path" must be/],
  [{ 'actions/a.ts': echo(at('/files/*')) }, /must be made of/],
  [{ 'actions/a.ts': echo(at('/')) }, /cannot be \//],
  [{ 'actions/a.ts': echo(at('/:id/:id')) }, /another name for :id/],
  [{ 'actions/a.ts': echo(at('/a/:action')) }, /another name for :action/],
  [{ 'actions/a.ts': echo(at('/b')), 'controls/a.ts': control('', at('/c')) }, /different paths/],
])('a path that cannot work stops the start: %#', async (files, message) => {
  await expect(openSite({ files, config: { readableUrls: true } })).rejects.toThrow(message)
})
