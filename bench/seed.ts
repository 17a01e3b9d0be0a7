import { execFileSync } from 'node:child_process'
import { createHash, randomUUID } from 'node:crypto'
import bcrypt from 'bcryptjs'
import postgres from 'postgres'
import { PASSWORD } from '../test/support/passwords.ts'

export const nameOf = (id) =>
  `${createHash('md5').update(String(id)).digest('hex').slice(0, 6)}.member${id}`
export const tokenOf = (id) => String(id).padStart(43, 't')

const FIELDS = ['first_name', 'middle_initial', 'last_name', 'city', 'state', 'country']

/** A new database with this many accounts, each with a password and a session. The first is an administrator. */
export async function seed(serverUrl, accounts, folder, migrate) {
  const admin = postgres(serverUrl)
  const name = `bench_${randomUUID().slice(0, 8)}`
  await admin.unsafe(`create database ${name}`).finally(() => admin.end())
  const env = {
    DATABASE_URL: serverUrl.replace(/\w+$/, name),
    SITE_SECRET: randomUUID(),
    DATA_DIR: folder,
  }
  execFileSync(process.execPath, migrate, { env })

  const sql = postgres(env.DATABASE_URL)
  const fields = Object.fromEntries(FIELDS.map((name) => [name, `Some ${name}`]))
  await sql`
    insert into portico.users (username, username_key, email, email_key, email_verified, fields, password_changed_at, last_logon_at, created_at)
    select name, name, name || '@example.org', name || '@example.org', true, ${sql.json(fields)}, now(), now(), now()
    from generate_series(1, ${accounts}::int) n, concat(left(md5(n::text), 6), '.member', n) name order by n`
  await sql`insert into portico.passwords select id, 'bcrypt', ${bcrypt.hashSync(PASSWORD, 12)} from portico.users`
  await sql`
    insert into portico.sessions (digest, user_id, data, remember, address, user_agent, created_at, last_seen_at, expires_at)
    select translate(encode(sha256(lpad(id::text, 43, 't')::bytea), 'base64'), '+/=', '-_'), id, '{}', false, '127.0.0.1', '', now(), now(), now() + '2 hours'
    from portico.users`
  await sql`insert into portico.memberships values (1, 'admin')`
  await sql`vacuum analyze`
  await sql`checkpoint`
  await sql.end()
  return env
}
