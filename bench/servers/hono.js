// The floor: one prepared query and one template. No CSRF token, security header, expiry write or log.
import { createHash } from 'node:crypto'
import { serve } from '@hono/node-server'
import bcrypt from 'bcryptjs'
import { Hono } from 'hono'
import { getCookie } from 'hono/cookie'
import postgres from 'postgres'
import { renderProfile } from './page.js'

const sql = postgres(process.env.DATABASE_URL)
const app = new Hono()

app.get('/', async (context) => {
  const digest = createHash('sha256')
    .update(getCookie(context, 'session') ?? '')
    .digest('base64url')
  const [user] = await sql`
    select u.username, u.email, u.fields from portico.sessions s join portico.users u on u.id = s.user_id
    where s.digest = ${digest} and s.expires_at > now()`
  return user ? context.html(renderProfile(user)) : context.redirect('/logon')
})

app.post('/logon', async (context) => {
  const { username, password } = await context.req.parseBody()
  const [row] = await sql`
    select hash from portico.passwords join portico.users on id = user_id where username_key = ${username}`
  return (await bcrypt.compare(password, row.hash))
    ? context.redirect('/', 303)
    : context.text('No', 422)
})

serve({ fetch: app.fetch, port: Number(process.env.PORT), hostname: '127.0.0.1' })
