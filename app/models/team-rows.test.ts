import { sql } from 'drizzle-orm'
import { integer, pgTable, serial, text, unique } from 'drizzle-orm/pg-core'
import { all, inTeam, members, model, teams } from 'portico'
import { expect, test } from 'vitest'
import { openSite } from '../../test/support/sites.ts'

const filesWith = (role, wrap = (rule) => rule) => ({
  'db/migrations/0001_work.sql': `
    create table projects (id serial primary key, team_id integer not null references portico.teams on delete cascade, name text not null, unique (team_id, name));
    create table tasks (id serial primary key, team_id integer not null references portico.teams on delete cascade, name text not null,
      project_id integer references projects, worker_id integer references portico.users);`,
  'app/models.ts': `
    import { integer, pgTable, serial, text } from 'drizzle-orm/pg-core'
    import { all, any, group, inTeam, members, model, teams, users } from 'portico'
    const usual = () => ({ id: serial('id').primaryKey(), teamId: integer('team_id').notNull().references(() => teams.id), name: text('name').notNull() })
    const projects = pgTable('projects', usual())
    const tasks = pgTable('tasks', { ...usual(), projectId: integer('project_id').references(() => projects.id), workerId: integer('worker_id').references(() => users.id) })
    const staff = group('staff')
    export const Projects = model(projects, {
      fields: { teamId: {}, name: {} }, team: 'teamId',
      read: [staff, inTeam(projects.teamId)], write: [staff, ${wrap(`inTeam(projects.teamId, '${role}')`)}],
    })
    export const Tasks = model(tasks, {
      fields: { teamId: {}, name: {}, projectId: { from: Projects }, workerId: {} }, team: 'teamId',
      read: inTeam(tasks.teamId), write: inTeam(tasks.teamId),
    })`,
  'actions/projects.ts': `import { pages } from 'portico'; import { Projects, Tasks } from '../app/models.ts'
    export default pages(Projects, { children: [Tasks] })`,
  'actions/tasks.ts': `import { pages } from 'portico'; import { Tasks } from '../app/models.ts'
    export default pages(Tasks)`,
})
const portal = await openSite({ config: { teams: true }, files: filesWith('owner') })
const mara = await portal.logon('mara', { teams: { Acme: 'owner' } })
const tom = await portal.logon('tom', { teams: { Globex: 'owner' } })
const both = await portal.logon('both', { teams: { Acme: 'member', Globex: 'owner' } })
const sam = await portal.logon('sam', { groups: ['staff'] })
const [ACME, GLOBEX] = [1, 2]
const stored = (table) => portal.db.execute(sql.raw(`select * from ${table} order by id`))
const offered = (page, name) => page.texts(`select[name=${name}] option[value]:not([value=""])`)
const NOT_OFFERED = ['Choose one of the options.']

test("a new row gets its writer's only team, and a name is unique within that", async () => {
  expect(offered(await mara.open('projects/edit'), 'teamId')).toEqual([])
  expect(offered(await sam.open('projects/edit'), 'teamId')).toEqual(['Acme', 'Globex'])
  await mara.post('projects/edit', { name: 'Roof' })
  // They own one of their two teams.
  await both.post('projects/edit', { name: 'Roof' })
  expect(await stored('projects')).toMatchObject([{ team_id: ACME }, { team_id: GLOBEX }])
  expect((await tom.post('projects/edit', { name: 'Roof' })).errors).toEqual({
    name: ['This is taken already.'],
  })
})

test('a form cannot put a row in another team, nor move it', async () => {
  for (const who of [tom, both])
    expect((await who.post('projects/edit', { name: 'Roof', teamId: ACME })).errors).toEqual({
      teamId: NOT_OFFERED,
    })
  expect((await sam.post('projects/edit', { teamId: GLOBEX }, { id: 1 })).status).toBe(422)
  expect((await both.post('projects/edit', { name: 'Mine' }, { id: 1 })).status).toBe(403)
  expect(await stored('projects')).toMatchObject([
    { team_id: ACME, name: 'Roof' },
    { team_id: GLOBEX },
  ])
})

test("pickers stay inside the row's team, even for somebody who is in both", async () => {
  expect(offered(await mara.open('tasks/edit'), 'workerId')).toEqual(['both', 'mara'])
  const refused = await both.post('tasks/edit', {
    name: 'x',
    teamId: ACME,
    projectId: 2,
    workerId: 2,
  })
  expect(refused.errors).toEqual({ projectId: NOT_OFFERED, workerId: NOT_OFFERED })
  expect(
    (await both.post('tasks/edit', { name: 'x', teamId: 'no', projectId: 1, workerId: 1 })).status,
  ).toBe(422)
  await (await both.open('projects/show', { id: 2 })).submit('Add task', { name: 'Tiles' })
  expect(await stored('tasks')).toMatchObject([{ team_id: GLOBEX, project_id: 2 }])
  const form = await both.open('tasks/edit', { id: 1 })
  expect([offered(form, 'projectId'), offered(form, 'workerId')]).toEqual([
    ['Roof'],
    ['both', 'tom'],
  ])
})

test('a removed member who has kept a form open is refused, and the rows go with their team', async () => {
  const form = await both.open('tasks/edit', { id: 1 })
  await portal.accounts.teams.setRole({ id: GLOBEX }, await both.user(), 'member')
  await portal.accounts.teams.leave({ id: GLOBEX }, await both.user())
  expect((await form.submit('Save', { name: 'Late' })).status).toBe(404)
  await portal.accounts.teams.delete({ id: GLOBEX })
  expect([await stored('tasks'), (await stored('projects')).length]).toEqual([[], 1])
})

test("a rule that lets any member create opens no other team, and the team's gate is only for moves", async () => {
  const projects = pgTable('projects', {
    id: serial('id').primaryKey(),
    teamId: integer('team_id')
      .notNull()
      .references(() => teams.id),
    name: text('name'),
  })
  const Open = model(projects, {
    fields: { teamId: { write: () => false }, name: {} },
    team: 'teamId',
    read: inTeam(projects.teamId),
    create: members,
  })
  const create = async (who) =>
    Open.for(portal)
      .as(await who.user())
      .create({ teamId: ACME, name: 'Gate' })
  await expect(create(tom)).rejects.toMatchObject({ errors: { teamId: NOT_OFFERED } })
  expect(await create(mara)).toMatchObject({ teamId: ACME })
})

test('teams of one name can be told apart', async () => {
  await portal.accounts.teams.create('Acme')
  expect(offered(await sam.open('projects/edit'), 'teamId')).toEqual(['Acme #1', 'Acme #3'])
})

test('a key across all teams, a wrong role, and teams that are off each stop the start', async () => {
  const codes = pgTable('codes', {
    id: serial('id').primaryKey(),
    teamId: integer('team_id').references(() => teams.id),
    code: text('code').unique(),
  })
  const declare = (code) => model(codes, { fields: { teamId: {}, code }, team: 'teamId' })
  expect(() => declare({})).toThrow('"code" is unique across all teams')
  const Shared = model(pgTable('kinds', { id: serial('id').primaryKey() }), { fields: {} })
  const keyed = pgTable(
    'keyed',
    {
      id: serial('id').primaryKey(),
      teamId: integer('team_id').references(() => teams.id),
      kindId: integer('kind_id'),
    },
    (table) => [unique().on(table.kindId)],
  )
  expect(() =>
    model(keyed, { fields: { teamId: {}, kindId: { from: Shared } }, team: 'teamId' }),
  ).toThrow('unique across all teams')
  expect(declare({ uniqueAcrossTeams: true }).table).toBe(codes)
  await expect(openSite({ config: { teams: true }, files: filesWith('onwer') })).rejects.toThrow(
    'Did you mean "owner"?',
  )
  await expect(openSite({ files: filesWith('owner') })).rejects.toThrow('Add teams: true')
})

test.each([
  ['all(members, RULE)', []],
  ['any(members, RULE)', ['Acme', 'Globex']],
  ['any(staff, RULE)', []],
  ['all(members, any(staff, RULE))', []],
  ["any(inTeam(projects.teamId, 'member'), RULE)", ['Acme', 'Globex']],
])(
  'roles inside %s are checked, and limit the teams that are offered if they must',
  async (joined, names) => {
    const open = (role) =>
      openSite({
        config: { teams: true },
        files: filesWith(role, (rule) => joined.replace('RULE', rule)),
      })
    await expect(open('onwer')).rejects.toThrow('Did you mean "owner"?')
    const member = await (await open('owner')).logon('both', {
      teams: { Acme: 'member', Globex: 'owner' },
    })
    const form = await member.open('projects/edit')
    expect([form.status, offered(form, 'teamId')]).toEqual([200, names])
  },
)

test("roles that a rule asks of another column do not choose the row's team", async () => {
  await portal.db.execute(
    sql`create table orders (id serial primary key, team_id integer not null references portico.teams, payer_id integer references portico.teams)`,
  )
  const orders = pgTable('orders', {
    id: serial('id').primaryKey(),
    teamId: integer('team_id')
      .notNull()
      .references(() => teams.id),
    payerId: integer('payer_id').references(() => teams.id),
  })
  const Orders = model(orders, {
    fields: { teamId: {}, payerId: {} },
    team: 'teamId',
    read: inTeam(orders.teamId),
    write: all(inTeam(orders.teamId), inTeam(orders.payerId, 'owner')),
  })
  const buyer = await portal.logon('buyer', { teams: { Shop: 'member', Bank: 'owner' } })
  const user = await buyer.user()
  const [teamId, payerId] = ['Shop', 'Bank'].map(
    (name) => user.teams.find((team) => team.name === name).id,
  )
  const theirs = Orders.for(portal).as(user)
  expect(await theirs.create({ teamId, payerId })).toMatchObject({ teamId })
  await expect(theirs.create({ payerId })).rejects.toMatchObject({
    errors: { teamId: ['This field is required.'] },
  })
})
