import { parse } from 'csv-parse/sync'
import { sql } from 'drizzle-orm'
import { beforeEach, expect, test } from 'vitest'
import { openDesk } from '../../test/support/desk.ts'
import { queriesDuring } from '../../test/support/queries.ts'
import { control, script } from '../../test/support/sites.ts'

const IMPORTS = "import { Tickets } from '../app/models.ts'"
const { portal, mara, tom, sam, Categories, Comments, add, stored, empty } = await openDesk({
  files: {
    'actions/open.ts': `${IMPORTS}
      import { eq } from 'drizzle-orm'
      import { pages } from 'portico'
      export default class extends pages(Tickets, { export: false }) {
        where() { return eq(Tickets.table.status, 'open') }
        show() { super.show({ note: 'From the subclass' }) }
        save() { return super.save({ seats: 7 }) }
      }`,
    'templates/open/show.html': '<h1><%= it.note %></h1><p><%= it.details.values.seats %></p>',
    'actions/open/export.ts': script("this.json('replaced')"),
    'actions/own.ts': `${IMPORTS}${script(`
      const parts = portico.Parts.for(this, Tickets)
      this.render('own', { table: await parts.table({ columns: ['title'] }), form: await parts.form('', { fields: ['title', 'secret'] }) })`)}`,
    'controls/own.ts': `${IMPORTS}${control("Tickets.for(this).saveForm(); this.redirect('own')")}`,
    'db/migrations/0002_visits.sql':
      'create table visits (id serial primary key, is_new boolean not null default true, is_paid boolean not null, day date default now())',
    'actions/visits.ts': `
      import { sql } from 'drizzle-orm'
      import { boolean, date, pgTable, serial } from 'drizzle-orm/pg-core'
      import { members, model, pages } from 'portico'
      const visits = pgTable('visits', {
        id: serial('id').primaryKey(), isNew: boolean('is_new').notNull().default(sql\`true\`),
        isPaid: boolean('is_paid').notNull().$defaultFn(() => true), day: date('day').defaultNow(),
      })
      export default pages(model(visits, { fields: { isNew: {}, isPaid: {}, day: {} }, read: members, write: members }))`,
    'actions/filed.ts': `
      import { anyone, members, model, ownedBy, pages } from 'portico'
      import { Categories } from '../app/models.ts'
      import { tickets } from '../db/schema.ts'
      const Filed = model(tickets, { fields: { categoryId: { from: Categories }, seats: {} }, title: 'categoryId', read: anyone, write: members })
      const take = { when: ownedBy(tickets.ownerId), set: { seats: 1 }, run: ({ row, flash }) => (row.categoryId ? flash('It is yours.') : 'File it first.') }
      export default class extends pages(Filed, { buttons: { take } }) { static access = anyone }`,
    'templates/own.html': '<%= it.table %><%= it.form %>',
  },
})
const titles = async (who, query, action = 'tickets') =>
  (await who.open(action, query)).texts('tbody .first')
const csv = async (who, query) =>
  parse((await who.open('tickets/export', query)).body, { columns: true, bom: true })
const fill = (count, owner = 1) =>
  portal.db.execute(sql`
    insert into tickets (title, owner_id, seats) select 'T' || n, ${owner}, nullif(n % 3, 0) from generate_series(1, ${count}::int) as n`)
beforeEach(empty)

test('a member creates, reads, edits and deletes a row', async () => {
  const list = await mara.open('tickets')
  expect(list.text).toContain('Nothing here yet.')
  const body = '**Bold** <script>x</script> [link](javascript:alert(1))'
  const page = await (await list.click('New ticket')).submit('Save', {
    Title: 'One',
    Body: body,
    Done: true,
    Site: 'example.org',
  })
  expect([
    page.texts('h1'),
    page.texts('.prose strong'),
    page.texts('.prose script, .prose a'),
  ]).toEqual([['One'], ['Bold'], []])
  await (await page.click('Edit')).submit('Save', { Done: false })
  expect(await stored()).toMatchObject([{ title: 'One', done: false, site: 'https://example.org' }])
  await (await page.click('Delete')).submit('Delete')
  expect(await stored()).toEqual([])
})

test("search, filters, the count and the export keep to the reader's rows", async () => {
  await add(mara, { title: 'Übel 100%', amount: '5', dueAt: new Date('2030-01-31T23:30Z') })
  await add(mara, { title: 'Other', amount: '50', status: 'closed' })
  await add(tom, { title: 'Übel too', amount: '5' })
  for (const query of [
    { q: 'übel' },
    { q: '%' },
    { status: 'open' },
    { 'amount.to': '10' },
    { dueAt: '2030-02-01' },
  ]) {
    expect(await titles(mara, query)).toEqual(['Übel 100%'])
    expect((await csv(mara, query)).map(({ Title }) => Title)).toEqual(['Übel 100%'])
  }
  expect([
    (await mara.open('tickets')).texts('h1 .count'),
    (await sam.open('tickets')).texts('h1 .count'),
  ]).toEqual([['2'], ['3']])
  expect((await mara.open('tickets', { seats: 'many' })).text).toContain('Nothing matches.')
})

test('a column that is not declared, or is hidden from the reader, is neither shown nor asked', async () => {
  await add(mara, { title: 'A', secret: 'zebra', undeclared: 'yak' })
  await add(mara, { title: 'B', secret: 'zz', undeclared: 'yy' })
  for (const query of [
    { sort: 'secret' },
    { sort: 'undeclared' },
    { secret: 'zebra' },
    { undeclared: 'yak' },
    { ownerId: 9 },
  ])
    expect(await titles(mara, query)).toEqual(['B', 'A'])
  expect([await titles(mara, { q: 'zebra' }), await titles(sam, { q: 'yak' })]).toEqual([[], []])
  expect(await titles(sam, { sort: 'secret' })).toEqual(['A', 'B'])
  for (const action of ['tickets', 'tickets/show', 'tickets/edit', 'tickets/export']) {
    expect((await mara.open(action, { id: 1 })).body).not.toMatch(/zebra|yak|Secret/)
    expect((await sam.open(action, { id: 1 })).body).not.toMatch(/yak|ndeclared/)
  }
})

test('a new row keeps the defaults that are worked out when it is saved', async () => {
  await (await mara.open('visits/edit')).submit('Save')
  expect(await stored('visits')).toMatchObject([
    { is_new: true, is_paid: true, day: expect.any(String) },
  ])
})

test('equal values do not repeat across pages', async () => {
  await fill(23)
  for (const sort of ['status', '-seats']) {
    const seen = await Promise.all([1, 2, 3, 4, 5].map((page) => titles(mara, { sort, page })))
    expect(new Set(seen.flat()).size).toBe(23)
  }
  expect(await titles(mara, { page: 99 })).toEqual(['T3', 'T2', 'T1'])
})

test("a page's queries do not grow with its rows", async () => {
  const count = async () => [
    (await queriesDuring(() => sam.open('tickets'))).length,
    (await queriesDuring(() => sam.open('tickets/show', { id: 1 }))).length,
  ]
  const addOne = async (name) => {
    const category = await add(mara, { name }, Categories)
    await add(mara, { title: name, categoryId: category.id, assigneeId: (await sam.user()).id })
    await add(mara, { ticketId: 1, body: name }, Comments)
  }
  await addOne('a')
  const few = await count()
  for (const name of 'bcde') await addOne(name)
  expect(await count()).toEqual(few)
})

test('a picker with many rows is searched, and one that is withheld has no name', async () => {
  await portal.db.execute(
    sql`insert into categories (name, owner_id) select 'Kind ' || n, 1 from generate_series(1, 150) as n`,
  )
  const his = await add(tom, { name: 'Kind 15 of his' }, Categories)
  const form = await mara.open('tickets/edit')
  expect(form.texts('select[name=categoryId]')).toEqual([])
  const asked = await form.submit('Save', { title: 'x', categoryId: 'nd 15' })
  expect(asked.texts('fieldset label')).toEqual(['Kind 15 #15', 'Kind 150 #150'])
  await asked.submit('Save', { 'categoryId.match': '150' })
  expect(await stored()).toMatchObject([{ category_id: 150 }])

  const { id } = await add(mara, { title: 'y', categoryId: his.id })
  const edit = await mara.open('tickets/edit', { id })
  const page = await edit.submit('Save', { title: 'z' })
  expect([page.text.includes('Not shown'), /of his/.test(page.body + edit.body)]).toEqual([
    true,
    false,
  ])
  expect((await stored())[1]).toMatchObject({ title: 'z', category_id: his.id })
})

test('the export opens in Excel, runs no formula, and has every row in any order', async () => {
  await add(mara, { title: '=1+1', body: 'Ä\n"b"', amount: '-5' })
  const response = await mara.fetch('tickets/export')
  expect([...new Uint8Array(await response.arrayBuffer()).slice(0, 3)]).toEqual([0xef, 0xbb, 0xbf])
  expect(await csv(mara)).toMatchObject([{ Title: "'=1+1", Body: 'Ä\n"b"', Amount: '-5.00' }])
  await fill(700)
  for (const sort of ['id', 'seats', '-seats', 'status', 'categoryId']) {
    const ids = (await csv(mara, { sort })).map(({ Id }) => Id)
    expect([ids.length, new Set(ids).size]).toEqual([701, 701])
  }
})

test('a button is for those whom it allows, and a selection is done whole or not at all', async () => {
  for (const [who, title] of [
    [mara, 'A'],
    [mara, 'B'],
    [tom, 'C'],
  ])
    await add(who, { title })
  const done = async () => (await stored()).map((row) => row.done)
  expect((await mara.post('tickets', { _button: 'finish', id: [1, 3] })).status).toBe(422)
  expect((await mara.post('tickets/show', { _button: 'escalate' }, { id: 1 })).status).toBe(403)
  expect((await mara.open('tickets/show', { id: 1 })).texts('.heading button')).toEqual([
    'Close',
    'Finish',
  ])
  expect(await done()).toEqual([false, false, false])
  const list = await mara.open('tickets')
  expect((await list.submit('Finish', { id: ['1', '2'] })).messages).toEqual(['Done for 2 rows.'])
  expect(await done()).toEqual([true, true, false])

  expect((await mara.post('tickets/delete', { id: [1, 3] })).status).toBe(422)
  await (await list.submit('Delete', { id: ['1', '2'] })).submit('Delete')
  expect(await stored()).toMatchObject([{ title: 'C' }])
})

test('children stand under their row, with their own rules', async () => {
  await add(mara, { title: 'Hers' })
  await add(tom, { title: 'His' })
  const page = await mara.open('tickets/show', { id: 1 })
  expect((await page.submit('Add comment')).errors).toEqual({ body: ['This field is required.'] })
  const added = await page.submit('Add comment', { body: 'First' })
  expect(added.texts('.children .letter')).toEqual(['First'])
  expect((await sam.open('tickets/show', { id: 1 })).texts('.children .byline a')).toEqual([])

  const child = { _child: 'comments', _childId: 1 }
  for (const [who, id, status] of [
    [tom, 1, 404],
    [tom, 2, 404],
    [sam, 1, 403],
  ])
    for (const action of ['tickets/edit', 'tickets/delete'])
      expect((await who.post(action, { body: 'x' }, { id, ...child })).status).toBe(status)
  await tom.post('tickets/show', { _form: 'comments', body: 'Moved', ticketId: 1 }, { id: 2 })
  await (await mara.open('tickets/edit', { id: 1, ...child })).submit('Save', { body: 'Edited' })
  expect(await stored('comments')).toMatchObject([
    { ticket_id: 1, body: 'Edited' },
    { ticket_id: 2 },
  ])
})

test('pages under admin/ are closed, are among the tabs, and keep to the rule', async () => {
  await add(mara, { title: 'Hers' })
  for (const part of ['', '/show', '/edit', '/delete', '/export', '/file'])
    expect((await sam.open(`admin/tickets${part}`, { id: 1 })).status).toBe(403)
  const ada = await portal.logon('ada', { groups: ['admin'] })
  expect((await (await ada.open('admin')).click('Tickets')).text).toContain('Nothing here yet.')
})

test('a subclass, a template and an action of the same name each go beyond the default', async () => {
  await add(mara, { title: 'Closed', status: 'closed' })
  const page = await mara.post('open/edit', { title: 'Open' })
  expect([page.texts('h1'), page.texts('main > p').at(-1)]).toEqual([['From the subclass'], '7'])
  expect(await titles(mara, {}, 'open')).toEqual(['Open'])
  expect((await mara.open('open/show', { id: 1 })).status).toBe(404)
  expect((await mara.open('open/export')).body).toBe('"replaced"')
})

test("a page of one's own draws the table and the form, and a forgotten await loses no refusal", async () => {
  await add(tom, { title: 'His' })
  const page = await mara.open('own')
  expect(page.texts('main label')).toEqual(['Title'])
  expect((await page.submit('Save')).status).toBe(422)
  expect((await page.submit('Save', { Title: 'Mine' })).texts('tbody .first')).toEqual(['Mine'])
})

test("a row can be named after another model's row, for those who may read that", async () => {
  await add(mara, { title: 'One', categoryId: (await add(mara, { name: 'Hers' }, Categories)).id })
  expect((await mara.open('filed/show', { id: 1 })).texts('h1')).toEqual(['Hers'])
  for (const action of ['filed', 'filed/show', 'filed/edit', 'filed/export'])
    expect((await tom.open(action, { id: 1 })).body).not.toContain('Hers')
})

test('a button can depend on the reader, say what it did, and refuse', async () => {
  await add(mara, { title: 'One', categoryId: (await add(mara, { name: 'Hers' }, Categories)).id })
  await add(mara, { title: 'Two' })
  const press = async (who, id) =>
    (await who.post('filed/show', { _button: 'take' }, { id })).messages
  expect((await tom.open('filed/show', { id: 1 })).texts('.heading button')).toEqual([])
  expect(await press(tom, 1)).toContain('This does not apply any more, so nothing was done.')
  expect(await press(mara, 2)).toContain('File it first.')
  expect(await press(mara, 1)).toEqual(['It is yours.'])
  expect((await stored()).map(({ seats }) => seats)).toEqual([1, null])
})

test('a visitor who may only read is sent to log on', async () => {
  expect((await portal.client().open('filed/edit')).texts('h1')).toEqual(['Log on'])
})
