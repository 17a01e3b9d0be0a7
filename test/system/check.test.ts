import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { command } from '../support/processes.ts'
import { repository, writeFiles, writeSite } from '../support/sites.ts'

const action = (body, statics = '') => `import { Script } from 'portico'
import { tickets } from '../db/schema.ts'
const isAllowed = async () => false
export default class extends Script {
  ${statics}
  async launch() {
    const ticket = { title: 'é😀', tags: ['a'] }
    const rows = await this.db.select().from(tickets)
    ${body}
  }
}`
const schema = (more = '') => `import { integer, pgTable, text } from 'drizzle-orm/pg-core'
export const tickets = pgTable('tickets', {
  id: integer().primaryKey(),
  title: text().notNull(),${more}
})`

async function check(cwd) {
  const { stdout, stderr, code } = await command(['check', '--json'], { cwd })
  expect(stderr).toBe('')
  return { code, problems: JSON.parse(stdout) }
}

async function siteWith(files) {
  const cwd = writeSite({ 'db/schema.ts': schema() })
  await command(['db', 'generate'], { cwd })
  writeFiles(cwd, files)
  return cwd
}

// A line that ends in "!! words" has a mistake, whose report has those words. No other line has one.
const planted = {
  'app/config.ts': `export default {
    languages: { offered: ['de'] },
    navigation: [{ label: 'T', to: 'tikets' }], !! Did you mean "tickets"?
  }`,
  'languages/de.json': '{ "Known": "Bekannt" }',
  'db/schema.ts': schema(
    '\n  body: text(), !! ADD COLUMN "body" text. Run "npx portico db generate"',
  ),
  'actions/tickets.ts': action(
    `
    this.render('tickets', { ticket, rows, late: isAllowed(), query: this.db.select().from(tickets) })
    this.render('tickets', { ticket, rows, note: { text: 'only here' }, ...(rows[0] ? { a: 1 } : {}) })
    this.render('tikets') !! no template "tikets.html". Did you mean "tickets.html"?
    this.redirect(rows.length ? 'tickets' : 'profil') !! no action "profil". Did you mean "profile"?
    await this.forward('nowhere') !! no action "nowhere"
    await this.mail.send('reciept', 'a@example.org') !! Did you mean "mail/receipt.txt"?
    await this.mail.send('receipt', 'a@example.org', { ticket })
    this.flash('Unknown') !! warning "Unknown" is missing from languages/de.json`,
    `static layout = 'prnt' !! Did you mean "print.html"?
     static access = ({ redirect }: Parameters<import('portico').Gate>[0]) => redirect('trems') !! no action "trems"`,
  ),
  'actions/promises.ts': action(
    `
    this.db.insert(tickets).values({ id: 1, title: '' }) !! Nobody awaits this query
    void this.db.delete(tickets) !! it never runs
    isAllowed() !! Nobody awaits this promise
    rows.length && this.mail.send('receipt', 'a@example.org', { ticket }) !! Nobody awaits this promise
    if (!isAllowed()) this.notFound() !! always counts as true
    if (rows.length > 0 && isAllowed()) this.notFound() !! always counts as true
    const saved = this.db.update(tickets).set({ title: '' }) !! Nobody awaits this query
    rows.forEach((row) => this.db.insert(tickets).values(row)) !! forEach does not wait
    this.json({ rows: this.db.select().from(tickets) }) !! Nobody awaits this query
    const removal = this.db.delete(tickets) !! Nobody awaits this query
    removal.where(undefined)
    const PAGE = 'tikcets'
    this.redirect(PAGE) !! no action "tikcets"
    rows.map(async () => {}) !! Promise.all
    await this.db.transaction(async (tx) => {
      tx.delete(tickets) !! Nobody awaits this query
    })`,
    "static layout = 'print'",
  ),
  'templates/print.html': `<%= it.content %>
    <%= it.contents %> !! Did you mean "content"?`,
  'templates/tickets.html': `<h1>é😀 <%= it.ticket.title %> <%= it.note?.text %></h1>
    <%= it.ticket.titel %> !! it.ticket has no "titel". Did you mean "title"?
    <%= it.tiket.title %> !! Nothing passes "tiket" to this template. Did you mean "ticket"?
    <%= it.note?.txet %> !! it.note has no "txet"
    <%= csrfToken %> !! Did you mean "csrfToken()"?
    <%= it.tickt ?? 'none' %> !! Did you mean "ticket"?
    <% if (it.banner) { %><% } %> !! Nothing passes "banner"
    <%= it.user %> !! The helper is "user"
    <%= rows.length %> !! Did you mean "it.rows"?
    <%= name %> !! "name" is no helper
    <%= user.emial %> !! Did you mean "email"?
    <%= dateTme(new Date()) %> !! Did you mean "dateTime"?
    <% const { titl } = it.ticket %> !! has no "titl"
    <% for (const row of it.rows) { %>
      <%= include('partials/row', { row }) %> <%= row.id %>
      <%= row.idd %> !! row has no "idd"
    <% } %>
    <%= it.rows.map((row) => row.tittle) %> !! row has no "tittle"
    <%= it.late %> !! it.late is a promise
    <%= it.query.length %> !! it.query is a promise
    <%= field('title', {
      lable: 'Known', !! no option "lable", and HTML has no such attribute. Did you mean "label"?
      type: 'textarea', !! Did you mean "longText"?
    }) %>
    <%= form({ action: 'tickts' }) %> !! no action "tickts"
    <%= form({ method: 'put' }) %> !! form has no method "put"
    <%= url('logn') %> !! Did you mean "logon"?
    <a href="?action=regster">x</a> !! Did you mean "register"?
    <%= include('partials/rows') %> !! Did you mean "partials/row.html"?
    <%= asset('stie.css') %> !! Did you mean "site.css"?
    <%= t('Known') %> <%= t('Log on') %> <%= t('New') %> !! warning "New" is missing
    <% layout('frame', { width: 1 }) %>`,
  'templates/frame.html': `<%~ it.body %><%= it.width %><%= it.ticket.title %>
    <%= it.height %> !! Nothing passes "height"`,
  'templates/partials/row.html': `<%= it.row.title %> <%= it.ticket.title %>
    <%= it.row.titel %> !! it.row has no "titel"`,
  'templates/waits.html': `<p>
    <%= await it.a %> !! A template cannot await`,
  'actions/_base.ts': `import { Script } from 'portico'
    export default abstract class extends Script {
      page(name: string, data: Record<string, unknown>) { this.render(name, data) }
      other() { this.page('home', {}) }
    }`,
  'db/migrations/0002_by_hand.sql': '-- body\ncreate index somebody on tickets (title)',
  'templates/broken.html': `<p>
    <%= it.a !! unclosed tag`,
  'templates/mail/receipt.txt': `<% subject(it.ticket.title) %>
    <%= it.ticket.titel %> !! has no "titel"
    <%= form() %> !! "form" is no helper of mails`,
  'templates/resetpw.html': `<%= it.link?.username %>
    <%= it.link?.usernme %> !! Did you mean "username"?`,
  'templates/mail/reset.txt': `<% subject('x') %><%= it.user.username %>
    <%= it.lnik %> !! Did you mean "link"?`,
  'templates/partials/pager.html': `<%= it.paging.next %>
    <%= it.paging.nxet %> !! Did you mean "next"?`,
}

test.each([
  ['\\n', '\n'],
  ['\\r\\n', '\r\n'],
])(
  'each planted mistake is reported with its file and line, in lines that end in %s',
  async (_, ending) => {
    const files = Object.entries(planted)
    const clean = files.map(([path, text]) => [
      path,
      text.replace(/ !! .*/g, '').replaceAll('\n', ending),
    ])
    const { code, problems } = await check(await siteWith(Object.fromEntries(clean)))
    const expected = files.flatMap(([path, text]) =>
      text.split('\n').flatMap((line, at) => {
        const [, level = 'error', words] = / !! (?:(warning) )?(.*)/.exec(line) ?? []
        return words ? { path, line: at + 1, level, text: expect.stringContaining(words) } : []
      }),
    )
    expect(problems).toEqual(
      expected.sort((a, b) => a.path.localeCompare(b.path) || a.line - b.line),
    )
    expect(code).toBe(1)
  },
)

test('what is right, or cannot be known, passes', async () => {
  const cwd = await siteWith({
    'db/schema.ts': schema('\n  body: text(),'),
    'db/migrations/0002_by_hand.sql': 'alter table tickets add body text',
    'actions/a.ts': action(`
      const record: Record<string, string> = {}
      this.render('spread', { ...record, ticket })
      this.render('any', JSON.parse('{}'))
      this.render('help/one', { ticket })
      this.render(\`help/\${this.input.get('page')}\`, { topic: 1 })
      this.render('mixed', { item: ticket, tree: { children: [] as object[] } })
      this.render('mixed', rows.length ? { item: { price: 1 } } : { empty: true })
      this.redirect(this.hasAction('shop') ? 'shop' : '/elsewhere')
      this.redirect('account/tokens')
      void isAllowed()
      const blank = { title: '' }
      const built = { a: 1 }
      Object.assign(built, { added: 2 })
      this.render('wide', { row: rows[0] ?? blank, built })
      const cache: Record<string, Promise<boolean>> = {}
      if (!cache.a) cache.a = isAllowed()
      isAllowed().catch(() => {})
      const pending = isAllowed()
      const query = this.db.select().from(tickets).$dynamic()
      query.limit(1)
      await Promise.all([pending, query])
      let cached: Promise<boolean> | undefined
      if (!cached) cached = isAllowed()
      ;({ render(_: string) {} }).render('not a template')
      // portico-ignore
      isAllowed()`),
    'app/config.ts': `setInterval(() => {}, 1000); export default {}`,
    'assets/app.js': `fetch('/').then(() => {})`,
    'actions/_base.ts': `import { Script } from 'portico'
      export default class extends Script {
        data() { return { heading: '' } }
        launch() { this.render('hook', this.data()) }
      }`,
    'actions/b.ts': `import Base from './_base'
      export default class extends Base {
        data() { this.render('hook', { onlyHere: 1 }); return { ...super.data(), bonus: 1 } }
      }`,
    'templates/hook.html': '<%= it.heading + it.bonus + it.onlyHere %>',
    'templates/wide.html': `<%= it.row.id + it.built.added %><%= it.size ?? 'small' %><%= include('partials/option') %>
      <% const tally = { all: 0 }; tally[it.row.title] = 1 %><%= tally.open %><!-- <a href="?action=gone"> -->`,
    'templates/partials/option.html': '<% if (it.highlight) { %><%= it.highlight %><% } %>',
    'templates/spread.html': '<%= it.anything %>',
    'templates/any.html': `<%= it.anything.at.all %><%= include('partials/' + it.kind) %>`,
    'templates/help/one.html': '<%= it.topic %>',
    'templates/unused.html': `<%= it.anything %><%= include('partials/used') %>`,
    'templates/partials/used.html': '<%= it.anything %>',
    'templates/partials/tree.html': `<% for (const tree of it.tree.children) { %><%= include('./tree', { tree }) %><% } %>`,
    'templates/mixed.html': `<%= it.item.price ?? it.item.title %><%= it.empty %><%= include('partials/tree') %>
      <% const totals = { count: 0 }; totals.sum = 1; let last = ''; last = { id: 1 } %><%= totals.sum + last.id %>
      <% const url = (name) => name; function twice(each) { return each.any } %><%= url('no action') %>
      <% outer: for (const key in totals) { try { break outer } catch (error) { output(error.message) } } %>
      <%= typeof extra === 'undefined' ? Math.max(1, Intl.length ?? 0) : extra %> <% /* portico-ignore */ %>

      <%= field('a', { maxLength: 3, rows: 2, 'data-x': 1, 'hx-get': '/', inputmode: 'tel', type: it.item.title }) %>
      <%~ block('side', () => { %>Text<% }) %> <%= config.site.own %> <%= user.fields.own %>`,
  })
  expect(await check(cwd)).toEqual({ code: 0, problems: [] })
})

test('every built-in passes, once it is ejected', async () => {
  const cwd = writeSite()
  for (const folder of ['templates', 'actions', 'controls'])
    cpSync(join(repository, folder), join(cwd, folder), { recursive: true })
  expect(await check(cwd)).toEqual({ code: 0, problems: [] })
})

test('a text that a half-translated page lacks is only a warning', async () => {
  const cwd = writeSite()
  cpSync(join(repository, 'starter'), cwd, {
    recursive: true,
    filter: (path) => !path.includes('.data'),
  })
  const notes = readFileSync(join(cwd, 'templates/notes.html'), 'utf8')
  writeFiles(cwd, { 'templates/notes.html': `<%= t('Brand new') %>${notes}` })
  expect(await command(['check'], { cwd })).toMatchObject({
    code: 0,
    stdout:
      'templates/notes.html:1: warning: "Brand new" is missing from languages/de.json, languages/es.json, languages/fr.json.\n',
  })
})

test('a site that cannot be loaded is reported at its line', async () => {
  const cwd = writeSite({ 'app/config.ts': `export default {\n  nmae: 'x',\n}` })
  expect((await check(cwd)).problems).toMatchObject([{ path: 'app/config.ts', line: 2 }])
})

test('a mistake in a model is reported in its own file, and pages that show nothing are a warning', async () => {
  const cwd = await siteWith({
    'db/own.ts': `import { pgTable, serial } from 'drizzle-orm/pg-core'\nexport const boats = pgTable('boats', { id: serial().primaryKey() })`,
    'actions/boats.ts': `import { pages } from 'portico'\nimport { Boats } from '../app/boats.ts'\nexport default pages(Boats)`,
  })
  const reportOn = async (options) => {
    writeFiles(cwd, {
      'app/boats.ts': `import { model } from 'portico'\nimport { boats } from '../db/own.ts'\nexport const Boats = model(boats, ${options})`,
    })
    return (await check(cwd)).problems
  }
  expect(await reportOn('{ fields: { nmae: {} } }')).toMatchObject([
    { path: 'app/boats.ts', line: 3, level: 'error' },
  ])
  expect(await reportOn('{ fields: {} }')).toMatchObject([
    { path: 'actions/boats.ts', level: 'warning', text: expect.stringContaining('no "read" rule') },
  ])
  expect(await reportOn('{ fields: {}, read: [] }')).toEqual([])
})
