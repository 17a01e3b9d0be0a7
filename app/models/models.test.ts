import { eq, sql } from 'drizzle-orm'
import { foreignKey, integer, jsonb, pgTable, serial, text } from 'drizzle-orm/pg-core'
import { all, inTeam, members, model, ownedBy, through, users } from 'portico'
import { beforeEach, expect, test } from 'vitest'
import { openDesk } from '../../test/support/desk.ts'

const { portal, mara, tom, sam, Tickets, Categories, tickets, hooks, add, stored, empty } =
  await openDesk()
const as = async (who) => Tickets.for(portal).as(await who.user())
const [maras, toms, sams] = [await as(mara), await as(tom), await as(sam)]
const statusOf = (work) =>
  work.then(
    () => 200,
    (error) => error.status ?? error.errors ?? error,
  )
beforeEach(empty)

test("every operation keeps to the asker's rows and fields", async () => {
  const { id } = await add(mara, { title: 'Mine', secret: 'hush' })
  await toms.create({ title: 'His' })
  expect(await maras.list()).toMatchObject([{ title: 'Mine' }])
  expect(
    Object.keys(await maras.find(id)).filter((key) => /secret|undeclared|owner/.test(key)),
  ).toEqual([])
  expect([
    await maras.count(),
    await maras.count({ search: 'hush' }),
    await sams.count({ search: 'hush' }),
  ]).toEqual([1, 0, 1])
  expect(await maras.count({ where: sql`true or true` })).toBe(1)
  expect(await portal.db.$count(tickets, toms.where())).toBe(1)
  expect([await maras.can('update', id), await toms.can('read', id)]).toEqual([true, false])
  for (const work of [
    () => toms.find(id),
    () => toms.update(id, { title: 'x' }),
    () => toms.delete(id),
    () => toms.history(id),
  ])
    expect(await statusOf(work())).toBe(404)
  for (const odd of ['', 'x', '1e3', '99999999999', '1; drop'])
    expect(await statusOf(maras.find(odd))).toBe(404)
  for (const values of [{ secret: 'x' }, { assigneeId: 1 }, { ownerId: 2 }, { id: 9 }])
    expect(await statusOf(maras.update(id, values))).toBe(403)
})

test('a job or a script must say whose rows it means', async () => {
  await add(mara, { title: 'One' })
  await expect(Tickets.for(portal).list()).rejects.toThrow('.as(user), or .unrestricted()')
  expect(await Tickets.for(portal).unrestricted().count()).toBe(1)
  await expect(Tickets.for(portal).unrestricted().find(99)).rejects.toThrow('has no such row.')
})

test('without a rule, nobody has access', async () => {
  await add(mara, { title: 'One' })
  const closed = model(tickets, { fields: { title: {} } })
    .for(portal)
    .as(await sam.user())
  expect([await closed.list(), await statusOf(closed.create({ title: 'x' }))]).toEqual([[], 403])
})

test("an edit cannot move a row out of its editor's reach", async () => {
  const { id } = await maras.create({ title: 'One' })
  await expect(maras.update(id, { status: 'closed' })).rejects.toMatchObject({
    errors: { form: ['You are not allowed to save it with these values.'] },
  })
  expect(await stored()).toMatchObject([{ status: 'open' }])
  await sams.update(id, { status: 'closed' })
  expect(await statusOf(maras.update(id, { status: 'open' }))).toBe(403)
})

test('a form cannot name a row that its picker does not offer, nor set a column that it does not have', async () => {
  const his = await add(tom, { name: 'His' }, Categories)
  const refused = async (who, values) =>
    (await who.post('tickets/edit', { title: 'x', ...values })).errors
  expect(await refused(mara, { categoryId: his.id })).toEqual({
    categoryId: ['Choose one of the options.'],
  })
  expect(await refused(sam, { assigneeId: (await tom.user()).id })).toEqual({
    assigneeId: ['Choose one of the options.'],
  })
  for (const key of ['ownerId', 'assigneeId', 'secret', 'undeclared'])
    expect((await mara.post('tickets/edit', { title: 'x', [key]: '1' })).status).toBe(422)
  expect(await stored()).toEqual([])
})

test.each([
  ['title', '', 'This field is required.'],
  ['title', 'x'.repeat(41), 'Use at most 40 characters.'],
  ['title', 'spam', 'No spam.'],
  ['status', 'lost', 'Choose one of the options.'],
  ['seats', '1.5', 'Enter a whole number.'],
  ['seats', '2147483648', 'This number is too large.'],
  ['seats', '13', 'This value is not allowed.'],
  ['amount', '1.005', 'Use at most 2 decimal places.'],
  ['amount', '10000000000', 'This number is too large.'],
  ['day', '0000-01-01', 'Enter a date like 2001-12-31.'],
  ['day', '2031-02-29', 'Enter a date like 2001-12-31.'],
  ['dueAt', '0000-01-01T10:00', 'Enter a date and time like 2001-12-31 18:30.'],
  [
    'dueAt',
    '2027-03-28T02:30',
    'There is no such time on that day, because the clocks go forward.',
  ],
  ['email', 'nobody', 'Enter an email address like name@example.org.'],
  ['site', 'javascript:alert(1)', 'Enter a web address, like https://example.org.'],
])('%s refuses "%s"', async (key, value, message) => {
  const page = await mara.post('tickets/edit', { title: 'x', [key]: value })
  expect([page.status, page.errors, await stored()]).toEqual([422, { [key]: [message] }, []])
})

test("money is exact, and is read and shown in the reader's language, and a time in the site's zone", async () => {
  const greta = await portal.logon('greta')
  await portal.db.execute(sql`update portico.users set language = 'de' where username = 'greta'`)
  const page = await greta.post('tickets/edit', {
    title: 'x',
    amount: '1.234,50',
    dueAt: '2027-07-01T12:00',
  })
  expect(page.text).toMatch(/1\.234,50\s€/)
  expect(await sams.list()).toMatchObject([
    { amount: '1234.50', dueAt: new Date('2027-07-01T10:00Z') },
  ])
  expect(
    (await mara.post('tickets/edit', { title: 'y', amount: '9,999,999,999.99' })).text,
  ).toContain('€9,999,999,999.99')
})

test("a key's refusal is a message, which quotes no value", async () => {
  const category = await add(mara, { name: 'Used' }, Categories)
  await add(tom, { title: 'Taken', categoryId: category.id })
  expect((await mara.post('tickets/edit', { title: 'Taken' })).errors).toEqual({
    title: ['This is taken already.'],
  })
  const page = await (await mara.open('categories/delete', { id: category.id })).submit('Delete')
  expect([page.status, page.messages.at(-1)]).toEqual([
    422,
    'This cannot be deleted while other records refer to it.',
  ])
})

test('of two who edit one row, neither overwrites the other in silence', async () => {
  const { id } = await add(mara, { title: 'One', seats: 1 })
  const [hers, his, late] = await Promise.all(
    [mara, sam, sam].map((who) => who.open('tickets/edit', { id })),
  )
  await Promise.all([hers.submit('Save', { title: 'Hers' }), his.submit('Save', { seats: 2 })])
  expect(await stored()).toMatchObject([{ title: 'Hers', seats: 2 }])
  const refused = await late.submit('Save', { title: 'His', body: 'Typed at length' })
  expect([Object.keys(refused.errors), refused.value('title'), refused.value('body')]).toEqual([
    ['title'],
    'His',
    'Typed at length',
  ])
  await refused.submit('Save')
  expect(await stored()).toMatchObject([{ title: 'His', seats: 2, body: 'Typed at length' }])
})

test('a refusal at a field that was left alone does not make it count as edited', async () => {
  const { id } = await add(mara, { title: 'One', seats: 3 })
  const form = await mara.open('tickets/edit', { id })
  await sams.update(id, { seats: 4 })
  hooks.beforeSave = ({ row, reject }) =>
    row.title === 'No' && reject({ seats: 'Too many for that.' })
  await (await form.submit('Save', { title: 'No' })).submit('Save', { title: 'Yes' })
  expect(await stored()).toMatchObject([{ title: 'Yes', seats: 4 }])
})

test('somebody whose row is closed while they edit it keeps what they typed', async () => {
  const { id } = await add(mara, { title: 'One' })
  const form = await mara.open('tickets/edit', { id })
  await sams.update(id, { status: 'closed' })
  const refused = await form.submit('Save', { body: 'At length' })
  expect([refused.status, refused.value('body'), (await stored())[0].body]).toEqual([
    422,
    'At length',
    null,
  ])
})

test("a button's leave to write does not reach the hooks", async () => {
  await add(tom, { title: 'His' })
  const { id } = await add(mara, { title: 'Hers' })
  const seen = []
  hooks.beforeSave = async (event) => seen.push(await Tickets.for(event).count())
  await mara.post('tickets/show', { _button: 'close' }, { id })
  expect([seen, (await stored())[1].status]).toEqual([[1], 'closed'])
})

test('history names nobody to a reader from whom the owner is hidden', async () => {
  const { id } = await maras.create({ title: 'One' })
  const unsigned = model(tickets, {
    fields: { ownerId: { read: () => false } },
    owner: 'ownerId',
    read: () => true,
    history: true,
  })
  expect(
    await unsigned
      .for(portal)
      .as(await tom.user())
      .history(id),
  ).toMatchObject([{ by: null }])
})

test('what is no value, and no limit, is refused', async () => {
  const { id } = await maras.create({ title: 'One' })
  await expect(maras.update(id, { title: sql`upper(title)` })).rejects.toThrow('is SQL')
  await expect(maras.update(id, { title: maras.count() })).rejects.toThrow('is a promise')
  await expect(maras.list({ limit: Number.NaN })).rejects.toThrow('a whole number')
})

test("hooks run in the write's transaction", async () => {
  hooks.beforeSave = ({ values }) => Object.assign(values, { undeclared: 'set' })
  hooks.afterCreate = async ({ row, mail, user, reject }) => {
    await mail.send('approved', 'hook@example.org', { user })
    if (row.title === 'No') reject({ title: 'Not that.' })
  }
  hooks.beforeDelete = ({ reject }) => reject('Keep it.')
  expect((await mara.post('tickets/edit', { title: 'No' })).errors).toEqual({
    title: ['Not that.'],
  })
  expect([await stored(), await portal.mail('hook@example.org')]).toEqual([[], []])
  const { id } = await maras.create({ title: 'Yes' })
  expect(await portal.mail('hook@example.org')).toHaveLength(1)
  expect((await mara.post('tickets/delete', {}, { id })).messages).toContain('Keep it.')
  expect(await stored()).toMatchObject([{ undeclared: 'set' }])
})

test('a message that a hook returns undoes the write', async () => {
  const { id } = await maras.create({ title: 'Kept' })
  Object.assign(hooks, { afterCreate: async () => 'Full.', beforeDelete: () => 'Too late.' })
  expect([
    await statusOf(maras.create({ title: 'New' })),
    await statusOf(maras.delete(id)),
  ]).toEqual([{ form: ['Full.'] }, { form: ['Too late.'] }])
  expect(await stored()).toMatchObject([{ title: 'Kept' }])
})

test('a write fails with one that its hook forgot to await', async () => {
  hooks.afterCreate = (event) => void Categories.for(event).create({ name: '' })
  expect(await statusOf(maras.create({ title: 'One' }))).toEqual({
    name: ['This field is required.'],
  })
  expect(await stored()).toEqual([])
})

test('a text that a hook assigns is not shown as its message', async () => {
  hooks.beforeSave = ({ values }) => (values.undeclared = 'a token')
  await expect(maras.create({ title: 'One' })).rejects.toThrow('Put the assignment in braces.')
  hooks.beforeSave = () => 'Full.'
  expect(await statusOf(maras.create({ title: 'Full.' }))).toEqual({ form: ['Full.'] })
})

test("a write that starts again has its caller's values as they were", async () => {
  await portal.db.execute(sql`create table tagged (id serial primary key, data jsonb)`)
  let attempts = 0
  const Tagged = model(pgTable('tagged', { id: serial('id').primaryKey(), data: jsonb('data') }), {
    fields: {},
    hooks: {
      async beforeSave({ db, values }) {
        values.data.tags.push('edited')
        if (++attempts === 1) await db.execute(sql`do $$ begin raise deadlock_detected; end $$`)
      },
    },
  })
  await Tagged.for(portal)
    .unrestricted()
    .create({ data: { tags: ['first'] } })
  expect([attempts, await portal.db.execute(sql`select data from tagged`)]).toEqual([
    2,
    [{ data: { tags: ['first', 'edited'] } }],
  ])
})

test("a write outlasts an enum's being made again", async () => {
  const run = (text) => portal.db.execute(sql.raw(text))
  await run("create type mood as enum ('calm')")
  await run('create table moods (id serial primary key, mood mood)')
  const table = pgTable('moods', { id: serial('id').primaryKey(), mood: text('mood') })
  const moods = model(table, { fields: { mood: {} } })
    .for(portal)
    .unrestricted()
  const createMany = () =>
    Promise.all(Array.from({ length: 20 }, () => moods.create({ mood: 'calm' })))
  await createMany()
  await run('alter table moods alter mood type text')
  await run('drop type mood')
  await run("create type mood as enum ('calm', 'cross')")
  await run('alter table moods alter mood type mood using mood::mood')
  expect(await createMany()).toHaveLength(20)
})

test.runIf(process.env.TEST_DATABASE_URL)(
  'writes whose hooks deadlock both go through',
  async () => {
    const rows = [await maras.create({ title: 'One' }), await maras.create({ title: 'Two' })]
    let held = 0
    hooks.beforeSave = async ({ db }) => {
      held++
      await expect.poll(() => held).toBeGreaterThan(1)
      await db.select().from(tickets).for('update')
    }
    await Promise.all(rows.map(({ id }) => maras.update(id, { seats: id })))
    expect([held, (await stored()).map(({ seats }) => seats)]).toEqual([3, [1, 2]])
  },
)

test("a write outlasts a change of a column's type that it has not heard of", async () => {
  const { id } = await maras.create({ title: 'One' })
  for (const [seats, type] of ['text', 'varchar(200)', 'text'].entries()) {
    await portal.db.execute(sql.raw(`alter table tickets alter site type ${type}`))
    expect(await maras.update(id, { seats })).toMatchObject({ seats })
  }
})

test('a model words its own constraints', async () => {
  const worded = model(tickets, {
    fields: { title: {}, seats: {} },
    constraints: { tickets_seats_check: 'That is unlucky.' },
  })
  expect(
    await statusOf(worded.for(portal).unrestricted().create({ title: 'One', seats: 13 })),
  ).toEqual({ seats: ['That is unlucky.'] })
})

test('a rule can name a model that is declared later', async () => {
  const Filed = model(tickets, {
    fields: { title: {} },
    read: through(tickets.categoryId, () => Later),
  })
  const Later = Categories
  await maras.create({
    title: 'Filed',
    categoryId: (await add(mara, { name: 'Hers' }, Categories)).id,
  })
  const countFor = async (who) =>
    Filed.for(portal)
      .as(await who.user())
      .count()
  expect([await countFor(mara), await countFor(tom)]).toEqual([1, 0])
})

test('a rule that names a later model by a wrong key, or leads back to itself, opens nothing', async () => {
  const countOf = async (rows) =>
    rows
      .for(portal)
      .as(await tom.user())
      .count()
  const Wrong = model(tickets, { fields: {}, read: through(tickets.ownerId, () => Categories) })
  await expect(countOf(Wrong)).rejects.toThrow('It needs one that refers to categories.id')
  const Tree = model(tickets, { fields: {}, read: through(tickets.seats, () => Tree) })
  await expect(countOf(Tree)).rejects.toThrow('leads back to itself through "seats"')
})

test('a column with two foreign keys serves a rule for either', () => {
  const twice = pgTable(
    'twice',
    { id: serial('id').primaryKey(), key: integer('key').references(() => tickets.id) },
    ({ key }) => [foreignKey({ columns: [key], foreignColumns: [users.id] })],
  )
  const read = [ownedBy(twice.key), through(twice.key, Tickets)]
  expect(() => model(twice, { fields: {}, read })).not.toThrow()
})

test('history says who changed what, without the fields that its reader may not see', async () => {
  const { id } = await maras.create({ title: 'One' })
  await sams.update(id, { secret: 'hush' })
  await sams.update(id, { title: 'Two', secret: 'more' })
  expect(await maras.history(id)).toEqual([
    {
      at: expect.any(Date),
      by: 'sam',
      isCreation: false,
      changes: { title: { from: 'One', to: 'Two' } },
    },
    { at: expect.any(Date), by: 'mara', isCreation: true, changes: {} },
  ])
  expect(await sams.history(id)).toHaveLength(3)
  await maras.delete(id)
  expect(await stored('portico.row_changes')).toEqual([])
})

test("a member's download has the rows that they own", async () => {
  await add(mara, { title: 'Mine', secret: 'hush' })
  await add(tom, { title: 'His' })
  const { rows } = await portal.accounts.export(await mara.user())
  expect(rows.tickets).toMatchObject([{ title: 'Mine' }])
  expect(JSON.stringify(rows)).not.toContain('hush')
})

test('a site can add a kind of field', async () => {
  const shouted = {
    parse: (text) => (text.includes('!') ? { value: text.toUpperCase() } : { message: 'Louder.' }),
  }
  const rows = model(tickets, { fields: { title: { type: shouted } } })
    .for(portal)
    .unrestricted()
  await expect(rows.create({ title: 'hi' })).rejects.toMatchObject({
    errors: { title: ['Louder.'] },
  })
  await rows.create({ title: 'hi!' })
  expect(await rows.count({ where: eq(tickets.title, 'HI!') })).toBe(1)
})

const things = pgTable('things', {
  id: serial('id').primaryKey(),
  name: text('name'),
  count: integer('count'),
  ticketId: integer('ticket_id').references(() => tickets.id),
})

test.each([
  [{ fields: { nmae: {} } }, 'Did you mean "name"?'],
  [{ fields: { count: { type: 'money', currency: 'EUR' } } }, 'its column must be numeric'],
  [{ fields: { ticketId: {} } }, 'Name that table\'s model in "from"'],
  [{ fields: { name: { read: undefined } } }, 'must be a gate'],
  [{ fields: { name: { read: ownedBy(things.count) } } }, 'never the row'],
  [{ fields: {}, read: ownedBy(tickets.ownerId) }, 'tickets.owner_id, which is in another table'],
  [
    { fields: {}, delete: [all(members, ownedBy(things.ticketId))] },
    'delete gives ownedBy the column things.ticket_id, which refers to tickets.id',
  ],
  [{ fields: {}, write: inTeam(things.ticketId) }, 'one that refers to portico.teams.id'],
  [{ fields: {}, read: through(things.ticketId, Categories) }, 'one that refers to categories.id'],
  [{ fields: {}, read: ownedBy(things.id) }, "things.id, which is the row's own id"],
  [{ fields: {}, read: through(things.id, Categories) }, "the row's own id"],
  [{ fields: {}, reed: [] }, 'Did you mean "read"?'],
  [{ fields: { count: {} }, team: 'count' }, 'teams.id'],
])('a mistake in a model is told where it is declared (%#)', (options, message) => {
  expect(() => model(things, options)).toThrow(message)
})
