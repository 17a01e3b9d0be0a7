// As Drizzle's own manual writes them.
import { and, desc, eq, gt } from 'drizzle-orm'
import { boolean, date, integer, pgSchema, pgTable, text, timestamp } from 'drizzle-orm/pg-core'
import { drizzle } from 'drizzle-orm/postgres-js'

const db = drizzle(process.env.DATABASE_URL)
const portico = pgSchema('portico')
const users = portico.table('users', { id: integer('id'), username: text('username') })
const sessions = portico.table('sessions', {
  digest: text('digest'),
  userId: integer('user_id'),
  expiresAt: timestamp('expires_at', { withTimezone: true }),
})
const tableNamed = (name) =>
  pgTable(name, {
    id: integer('id').primaryKey(),
    ownerId: integer('owner_id'),
    title: text('title'),
    body: text('body'),
    done: boolean('done'),
    due: date('due'),
    createdAt: timestamp('created_at', { withTimezone: true }),
  })
const tables = { tasks: tableNamed('tasks'), chores: tableNamed('chores') }

export async function findUser(digest) {
  const [user] = await db
    .select({ id: users.id, username: users.username })
    .from(sessions)
    .innerJoin(users, eq(users.id, sessions.userId))
    .where(and(eq(sessions.digest, digest), gt(sessions.expiresAt, new Date())))
  return user
}

export function count(name, ownerId) {
  return db.$count(tables[name], eq(tables[name].ownerId, ownerId))
}

export function list(name, ownerId) {
  const table = tables[name]
  return db.select().from(table).where(eq(table.ownerId, ownerId)).orderBy(desc(table.id)).limit(20)
}

export async function update(id, ownerId, values) {
  const { chores } = tables
  const isIt = and(eq(chores.id, id), eq(chores.ownerId, ownerId))
  return (await db.update(chores).set(values).where(isIt).returning({ id: chores.id })).length > 0
}
