import { sql } from 'drizzle-orm'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { runs } from '../../test/fuzz/arbitraries.ts'
import { openSite } from '../../test/support/sites.ts'

const portal = await openSite({
  config: { teams: true },
  files: {
    'db/migrations/0001_notes.sql': `
      create table notes (id serial primary key, owner_id integer, team_id integer references portico.teams, level integer,
        title text not null, secret text, file jsonb, parent_id integer references notes on delete set null);
      create table replies (id serial primary key, note_id integer not null references notes on delete cascade, body text not null);`,
    'actions/notes.ts': `
      import { gte } from 'drizzle-orm'
      import { integer, jsonb, pgTable, serial, text } from 'drizzle-orm/pg-core'
      import { all, any, anyone, group, inTeam, members, model, ownedBy, pages, teams, through } from 'portico'
      const notes = pgTable('notes', {
        id: serial('id').primaryKey(), ownerId: integer('owner_id'), teamId: integer('team_id').references(() => teams.id),
        level: integer('level'), title: text('title').notNull(), secret: text('secret'), file: jsonb('file'), parentId: integer('parent_id'),
      })
      const replies = pgTable('replies', {
        id: serial('id').primaryKey(), noteId: integer('note_id').notNull().references(() => notes.id), body: text('body').notNull(),
      })
      const RULES = {
        anyone, members, staff: group('staff'), owner: ownedBy(notes.ownerId), team: inTeam(notes.teamId),
        teamOwner: inTeam(notes.teamId, 'owner'), high: gte(notes.level, 1),
      }
      const drawn = (operation) => (visit) =>
        any(() => false, ...globalThis.notes.rules[operation].map((names) => all(...names.map((name) => RULES[name]))))(visit)
      const Notes = model(notes, {
        fields: { title: {}, teamId: {}, level: {}, secret: { read: group('staff') }, file: { type: 'file' }, parentId: { from: () => Notes } },
        owner: 'ownerId', team: 'teamId', history: true,
        read: drawn('read'), create: anyone, update: drawn('update'), delete: drawn('delete'),
      })
      const Replies = model(replies, { fields: { body: { type: 'longText' } }, read: through(replies.noteId, Notes), write: through(replies.noteId, Notes, 'update') })
      globalThis.notes = { Notes, Replies }
      export default class extends pages(Notes, { children: [Replies], buttons: { mark: { set: { title: 'changed' } } } }) {
        static access = anyone
      }`,
  },
})
const { notes } = globalThis
const readers = [
  await portal.logon('mara', { teams: { Acme: 'owner' } }),
  await portal.logon('tom', { teams: { Acme: 'member', Globex: 'owner' } }),
  await portal.logon('sam', { groups: ['staff'] }),
  portal.client(),
]

// What each rule means, said a second time without SQL.
const MEANINGS = {
  anyone: () => true,
  members: (user) => !user.isAnonymous,
  staff: (user) => user.groups.includes('staff'),
  owner: (user, row) => row.ownerId === user.id,
  team: (user, row) => user.teams.some(({ id }) => id === row.teamId),
  teamOwner: (user, row) =>
    user.teams.some(({ id, role }) => id === row.teamId && role === 'owner'),
  high: (_, row) => row.level >= 1,
}
const IDS = [1, 2, 3, 4]
const rule = fc.array(
  fc.array(fc.constantFrom(...Object.keys(MEANINGS)), { minLength: 1, maxLength: 2 }),
  { maxLength: 3 },
)
const row = fc.record({
  ownerId: fc.constantFrom(1, 2, 3, null),
  teamId: fc.constantFrom(1, 2, null),
  level: fc.constantFrom(0, 1, null),
  parentId: fc.constantFrom(...IDS, null),
})

/** Every text of a row has its id, between a letter for its place and a z. */
async function fill(rows) {
  await portal.db.execute(
    sql`truncate notes, replies, portico.files, portico.row_changes restart identity cascade`,
  )
  const all = notes.Notes.for(portal).unrestricted()
  for (const id of IDS) {
    await all.create({
      title: `zH${id}z`,
      secret: `zS${id}z`,
      file: new File([`zC${id}z`], `zF${id}z`),
    })
    await all.update(id, { title: `zT${id}z` })
    await notes.Replies.for(portal)
      .unrestricted()
      .create({ noteId: id, body: `zR${id}z` })
  }
  for (const [at, { ownerId, teamId, level, parentId }] of rows.entries())
    await portal.db.execute(
      sql`update notes set owner_id = ${ownerId}, team_id = ${teamId}, level = ${level}, parent_id = ${parentId} where id = ${at + 1}`,
    )
  return all.list({ sort: 'id' })
}

test('no page, count, picker, export, history or file reveals or changes a row that the rule withholds', async () => {
  const outcomes = new Set()
  const property = fc.asyncProperty(
    fc.record({ read: rule, update: rule, delete: rule }),
    fc.array(row, { minLength: 4, maxLength: 4 }),
    fc.constantFrom(0, 1, 2, 3),
    async (rules, rows, who) => {
      notes.rules = rules
      const stored = await fill(rows)
      const reader = readers[who]
      const user = await reader.user()
      const meets = (operation, id) =>
        rules[operation].some((names) => names.every((name) => MEANINGS[name](user, rows[id - 1])))
      const may = (operation, id) => meets('read', id) && meets(operation, id)
      const visible = IDS.filter((id) => may('read', id))
      const withheld = new RegExp(
        `z(?:[A-Z][${IDS.filter((id) => !visible.includes(id)).join('')}]|S[${who === 2 ? '' : '1-4'}])z`,
      )
      const checked = async (asking) => {
        const page = await asking
        expect([page.status < 500, withheld.exec(page.body)?.[0]]).toEqual([true, undefined])
        return page
      }
      const open = (part, query) => checked(reader.open(`notes${part}`, query))
      const post = (part, values, query) => checked(reader.post(`notes${part}`, values, query))

      expect((await open('')).texts('h1 .count')).toEqual([String(visible.length)])
      expect((await open('/export', { sort: 'parentId' })).body.trim().split('\n')).toHaveLength(
        visible.length + 1,
      )
      await open('/edit')
      for (const id of IDS) {
        const isSeen = visible.includes(id)
        expect((await open('', { q: `T${id}` })).texts('tbody tr')).toHaveLength(Number(isSeen))
        if (!isSeen)
          expect((await open('', { 'parentId.name': `T${id}` })).texts('tbody tr')).toEqual([])
        expect((await open('/show', { id })).status).toBe(isSeen ? 200 : 404)
        expect((await open('/file', { id, file: stored[id - 1].file.id })).status).toBe(
          isSeen ? 200 : 404,
        )
        await open('/edit', { id })
        await open('/delete', { id })
      }

      for (const id of IDS) {
        await post('/edit', { title: 'changed' }, { id })
        await post('', { _button: 'mark', id })
        await post('/edit', { body: 'changed' }, { id, _child: 'replies', _childId: id })
      }
      const changed = await portal.db.execute(sql`
        select title = 'changed' as note, body = 'changed' as reply from notes join replies on note_id = notes.id order by notes.id`)
      expect([...changed]).toEqual(
        IDS.map((id) => ({ note: may('update', id), reply: may('update', id) })),
      )
      for (const id of IDS) await post('/delete', {}, { id })
      const left = await portal.db.execute(sql`select id from notes order by id`)
      expect(left.map(({ id }) => id)).toEqual(IDS.filter((id) => !may('delete', id)))
      for (const id of IDS)
        outcomes.add(`${may('read', id)} ${may('update', id)} ${may('delete', id)}`)
    },
  )
  await fc.assert(property, { ...runs(20), endOnFailure: true })
  // Or else the rules that were drawn have tested too little.
  expect(outcomes.size).toBe(5)
}, 300_000)
