// The driver prepares each of these.
import postgres from 'postgres'

const sql = postgres(process.env.DATABASE_URL)

export async function findUser(digest) {
  const [user] = await sql`
    select u.id, u.username from portico.sessions s join portico.users u on u.id = s.user_id
    where s.digest = ${digest} and s.expires_at > now()`
  return user
}

export async function count(table, ownerId) {
  return (await sql`select count(*)::int from ${sql(table)} where owner_id = ${ownerId}`)[0].count
}

export function list(table, ownerId) {
  return sql`select id, title, body, done, due from ${sql(table)} where owner_id = ${ownerId} order by id desc limit 20`
}

export async function update(id, ownerId, { title, body, done, due }) {
  const changed = await sql`
    update chores set title = ${title}, body = ${body}, done = ${done}, due = ${due} where id = ${id} and owner_id = ${ownerId}`
  return changed.count > 0
}
