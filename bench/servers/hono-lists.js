// A member's list and form: a query for the session, and then the page's own. No CSRF token, security header or log.
import { createHash } from 'node:crypto'
import { serve } from '@hono/node-server'
import { Eta } from 'eta'
import { Hono } from 'hono'
import { getCookie } from 'hono/cookie'
import { z } from 'zod'

const { findUser, count, list, update } = await import(`./queries-${process.env.WAY}.js`)
const eta = new Eta({ views: process.env.DATA_DIR, cache: true, defaultExtension: '.html' })
const dates = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeZone: 'UTC' })
const date = (day) => dates.format(new Date(day))
const form = z.object({
  title: z.string().trim().min(1).max(200),
  body: z.string().trim().max(10_000),
  done: z.stringbool().default(false),
  due: z.iso.date(),
})

const app = new Hono()
const userOf = (context) =>
  findUser(
    createHash('sha256')
      .update(getCookie(context, 'session') ?? '')
      .digest('base64url'),
  )

app.get('/:table{tasks|chores}', async (context) => {
  const table = context.req.param('table')
  const user = await userOf(context)
  if (!user) return context.redirect('/logon')
  const data = { count: await count(table, user.id), rows: await list(table, user.id) }
  return context.html(eta.render(table, { ...user, ...data, date }))
})

app.post('/chores', async (context) => {
  const user = await userOf(context)
  if (!user) return context.redirect('/logon')
  const values = form.parse(await context.req.parseBody())
  const isFound = await update(Number(context.req.query('id')), user.id, values)
  return isFound ? context.redirect('/chores', 303) : context.notFound()
})

serve({ fetch: app.fetch, port: Number(process.env.PORT), hostname: '127.0.0.1' })
