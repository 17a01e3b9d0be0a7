import { serve } from '@hono/node-server'
import { betterAuth } from 'better-auth'
import { hashPassword } from 'better-auth/crypto'
import { getMigrations } from 'better-auth/db/migration'
import { Hono } from 'hono'
import pg from 'pg'
import { renderProfile } from './page.js'

const { DATABASE_URL, PORT, SITE_SECRET, PASSWORD } = process.env
const database = new pg.Pool({ connectionString: DATABASE_URL })
const options = {
  database,
  secret: SITE_SECRET,
  baseURL: `http://127.0.0.1:${PORT}`,
  emailAndPassword: { enabled: true },
  telemetry: { enabled: false },
  // Every logon of the benchmark comes from one address.
  rateLimit: { enabled: false },
}
await (await getMigrations(options)).runMigrations()
await database.query(`
  insert into "user" (id, name, email, "emailVerified", "createdAt", "updatedAt")
  select id, username, email, true, now(), now() from portico.users`)
await database.query(
  `insert into account (id, "accountId", "providerId", "userId", password, "createdAt", "updatedAt")
   select id, id, 'credential', id, $1, now(), now() from portico.users`,
  [await hashPassword(PASSWORD)],
)
await database.query(`
  insert into session (id, token, "userId", "expiresAt", "createdAt", "updatedAt")
  select id, digest, user_id, expires_at, now(), now() from portico.sessions; analyze`)

const auth = betterAuth(options)
const app = new Hono()
app.post('/api/auth/*', (context) => auth.handler(context.req.raw))
app.get('/', async (context) => {
  const session = await auth.api.getSession({ headers: context.req.raw.headers })
  if (!session) return context.redirect('/logon')
  return context.html(
    renderProfile({ username: session.user.name, email: session.user.email, fields: {} }),
  )
})
serve({ fetch: app.fetch, port: Number(PORT), hostname: '127.0.0.1' })
