// A site's own list and form, against the same pages on Hono.

import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import postgres from 'postgres'
import { httpBrowser } from '../test/support/http-browser.ts'
import { PORTICO, startPeer, startPortico } from './contenders.ts'
import { interleave, round } from './load.ts'
import { nameOf, seed } from './seed.ts'
import { generateSite } from './site.ts'

const ACCOUNTS = 1000
const ROWS = 100_000
const COLUMNS = 'title:string body:text done:boolean due:date'

/** Turns a list that Portico served into a template, so that its peers send as much. */
async function writeTemplate(portico, action, path) {
  const { cookie, id } = portico.visitors[0]
  const { body } = await httpBrowser(portico.url, { headers: { cookie } }).request(
    `?action=${action}`,
  )
  const [, before, row, after] = /^(.*<tbody>)(.*?<\/tr>).*(<\/tbody>.*)$/s.exec(body)
  const rowId = /Task (\d+)/.exec(row)[1]
  const cells = row
    .replaceAll(`Task ${rowId}`, '<%= row.title %>')
    .replaceAll(rowId, '<%= row.id %>')
    .replace('Some words', '<%= row.body %>')
    .replace('>No<', "><%= row.done ? 'Yes' : 'No' %><")
    .replace(/\w{3} \d+, \d{4}/, '<%= it.date(row.due) %>')
  const template = `${before}<% for (const row of it.rows) { %>${cells}<% } %>${after}`
  writeFileSync(
    path,
    template.replaceAll(nameOf(id), '<%= it.username %>').replace('>100<', '><%= it.count %><'),
  )
}

async function startContenders({ serverUrl, folder }) {
  const root = [
    '--root',
    generateSite(folder, `resource chores ${COLUMNS}`, `model tasks ${COLUMNS}`),
  ]
  const env = await seed(serverUrl, ACCOUNTS, folder, [...PORTICO, 'db', 'migrate', ...root])
  const sql = postgres(env.DATABASE_URL)
  for (const table of ['chores', 'tasks'])
    await sql`
      insert into ${sql(table)} (owner_id, title, body, due)
      select (n - 1) % ${ACCOUNTS} + 1, 'Task ' || n, 'Some words', date '2030-01-01' + n % 997 from generate_series(1, ${ROWS}::int) n`
  await sql`vacuum analyze`
  await sql.end()

  const portico = await startPortico(env, ACCOUNTS, root)
  for (const action of ['chores', 'tasks'])
    await writeTemplate(portico, action, join(folder, `${action}.html`))
  const byHand = await startPeer('hono-lists', { ...env, WAY: 'sql' }, ACCOUNTS)
  const drizzle = await startPeer('hono-lists', { ...env, WAY: 'drizzle' }, ACCOUNTS)
  const list = (server, path) => ({
    ...server,
    path,
    visitors: server.visitors.map((each) => ({
      ...each,
      marker: `Task ${ROWS - ACCOUNTS + each.id}<`,
    })),
  })
  // Each changes their first row, to a title that it has not had.
  const form = (server, path) => ({
    ...server,
    path,
    visitors: server.visitors.map((each) => ({
      ...each,
      query: `id=${each.id}`,
      form: (count) => `_csrf=${portico.token}&title=Title+${count}&body=Some+words&due=2030-01-31`,
    })),
  })
  return {
    "A model's list": {
      'Hono, SQL by hand': list(byHand, '/tasks'),
      'Hono with Drizzle': list(drizzle, '/tasks'),
      Portico: list(portico, '/?action=tasks'),
    },
    'A list written with Drizzle': {
      'Hono, SQL by hand': list(byHand, '/chores'),
      'Hono with Drizzle': list(drizzle, '/chores'),
      Portico: list(portico, '/?action=chores'),
    },
    'A saved form': {
      'Hono, SQL by hand': form(byHand, '/chores?'),
      'Hono with Drizzle': form(drizzle, '/chores?'),
      'Portico, with Drizzle': form(portico, '/?action=chores/edit&'),
      'Portico, with a model': form(portico, '/?action=tasks/edit&'),
    },
  }
}

export async function measureOwnPages(place) {
  for (const [title, contenders] of Object.entries(await startContenders(place))) {
    const of = await interleave(contenders)
    const rowOf = (name) => ({
      'a second': round(of(name, 'rate')),
      '× by hand': round(of(name, 'rate') / of('Hono, SQL by hand', 'rate'), 2),
      '× Drizzle': round(of(name, 'rate') / of('Hono with Drizzle', 'rate'), 2),
    })
    console.log(title)
    console.table(Object.fromEntries(Object.keys(contenders).map((name) => [name, rowOf(name)])))
  }
}
