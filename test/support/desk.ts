import { sql } from 'drizzle-orm'
import { openSite } from './sites.ts'

const MIGRATION = `
  create table categories (id serial primary key, name text not null unique, owner_id integer references portico.users on delete cascade);
  create table tickets (
    id serial primary key, owner_id integer references portico.users on delete cascade,
    title varchar(40) not null unique, body text, status text not null default 'open', done boolean not null default false,
    seats integer check (seats <> 13), amount numeric(12, 2), day date, due_at timestamptz, email text, site text, secret text,
    category_id integer references categories, assignee_id integer references portico.users on delete set null,
    attachments jsonb, photo jsonb, undeclared text default 'private');
  create table comments (
    id serial primary key, ticket_id integer not null references tickets on delete cascade,
    author_id integer references portico.users on delete set null, body text not null, file jsonb);`

const SCHEMA = `
  import { boolean, date, integer, jsonb, numeric, pgTable, serial, text, timestamp, varchar } from 'drizzle-orm/pg-core'
  import { users } from 'portico'
  const id = () => serial('id').primaryKey()
  const user = (name) => integer(name).references(() => users.id)
  export const categories = pgTable('categories', { id: id(), name: text('name').notNull(), ownerId: user('owner_id') })
  export const tickets = pgTable('tickets', {
    id: id(), ownerId: user('owner_id'), title: varchar('title', { length: 40 }).notNull(), body: text('body'),
    status: text('status', { enum: ['open', 'closed'] }).notNull().default('open'), done: boolean('done').notNull().default(false),
    seats: integer('seats'), amount: numeric('amount', { precision: 12, scale: 2 }), day: date('day'),
    dueAt: timestamp('due_at', { withTimezone: true }), email: text('email'), site: text('site'), secret: text('secret'),
    categoryId: integer('category_id').references(() => categories.id), assigneeId: user('assignee_id'),
    attachments: jsonb('attachments'), photo: jsonb('photo'), undeclared: text('undeclared').default('private'),
  })
  export const comments = pgTable('comments', {
    id: id(), ticketId: integer('ticket_id').notNull().references(() => tickets.id), authorId: user('author_id'),
    body: text('body').notNull(), file: jsonb('file'),
  })`

const MODELS = `
  import { all, group, model, ownedBy, through } from 'portico'
  import { ne } from 'drizzle-orm'
  import { categories, comments, tickets } from '../db/schema.ts'
  const staff = group('staff')
  const hook = (name) => (event) => globalThis.desk.hooks[name]?.(event)
  const own = [staff, ownedBy(categories.ownerId)]
  export const Categories = model(categories, { fields: { name: {} }, owner: 'ownerId', read: own, write: own })
  export const Tickets = model(tickets, {
    fields: {
      title: { validate: (title) => (title === 'spam' ? 'No spam.' : undefined) }, body: { type: 'markdown' }, status: {}, done: {},
      seats: {}, amount: { currency: 'EUR' }, day: {}, dueAt: {}, email: { type: 'email' }, site: { type: 'url' },
      secret: { read: staff }, categoryId: { from: Categories }, assigneeId: { among: 'staff', write: staff },
      attachments: { type: 'files', maxBytes: 600_000, maxFiles: 2 }, photo: { type: 'file', accept: ['image/*'] },
    },
    owner: 'ownerId',
    read: [staff, ownedBy(tickets.ownerId)],
    write: [staff, all(ownedBy(tickets.ownerId), ne(tickets.status, 'closed'))],
    history: true,
    hooks: { beforeSave: hook('beforeSave'), afterCreate: hook('afterCreate'), beforeDelete: hook('beforeDelete') },
  })
  export const Comments = model(comments, {
    fields: { authorId: {}, body: { type: 'longText' }, file: { type: 'file' } },
    owner: 'authorId',
    read: through(comments.ticketId, Tickets),
    create: through(comments.ticketId, Tickets, 'update'),
    update: ownedBy(comments.authorId),
    delete: ownedBy(comments.authorId),
  })
  globalThis.desk = { Categories, Tickets, Comments, tickets, hooks: {} }`

const pagesOf = (name, options = '{}', up = '..') => `
  import { group, pages } from 'portico'
  import { Categories, Comments, Tickets } from '${up}/app/models.ts'
  export default class extends pages(${name}, ${options}) {}`

const DESK_FILES = {
  'app/config.ts': "export default { timeZone: 'Europe/Berlin' }",
  'db/migrations/0001_desk.sql': MIGRATION,
  'db/schema.ts': SCHEMA,
  'app/models.ts': MODELS,
  'actions/tickets.ts': pagesOf(
    'Tickets',
    `{
      columns: ['title', 'status', 'amount', 'categoryId', 'assigneeId', 'secret'], perPage: 5, children: [Comments],
      buttons: { close: { allow: () => true, set: { status: 'closed' } }, finish: { set: { done: true } }, escalate: { allow: group('staff'), set: { seats: 99 } } },
    }`,
  ),
  'actions/categories.ts': pagesOf('Categories'),
  'actions/admin/tickets.ts': pagesOf('Tickets', '{}', '../..'),
}

/** A site with a model that has every kind of field. Mara and Tom own rows, and Sam is staff. */
export async function openDesk({ files, ...options } = {}) {
  const portal = await openSite({ files: { ...DESK_FILES, ...files }, ...options })
  const { desk } = globalThis
  const [mara, tom] = [await portal.logon('mara'), await portal.logon('tom')]
  const sam = await portal.logon('sam', { groups: ['staff'] })
  return {
    ...desk,
    portal,
    mara,
    tom,
    sam,
    /** Makes a row on somebody's behalf, whatever the rules. */
    add: async (who, values, Model = desk.Tickets) =>
      Model.for(portal)
        .as(await who.user())
        .unrestricted()
        .create(values),
    stored: (table = 'tickets') => portal.db.execute(sql.raw(`select * from ${table} order by id`)),
    async empty() {
      for (const name in desk.hooks) delete desk.hooks[name]
      await portal.db.execute(
        sql`truncate tickets, categories, comments, portico.files, portico.row_changes restart identity cascade`,
      )
    },
  }
}
