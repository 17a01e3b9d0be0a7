import bcrypt from 'bcryptjs'
import connectPg from 'connect-pg-simple'
import express from 'express'
import session from 'express-session'
import passport from 'passport'
import { Strategy } from 'passport-local'
import pg from 'pg'
import { renderProfile } from './page.js'

const { DATABASE_URL, PORT, SITE_SECRET } = process.env
const pool = new pg.Pool({ connectionString: DATABASE_URL })
const first = async (name, text, value) =>
  (await pool.query({ name, text, values: [value] })).rows[0]
await pool.query(`
  create table passport_sessions (sid varchar primary key, sess json not null, expire timestamp not null);
  insert into passport_sessions select digest, '{}', expires_at from portico.sessions; analyze`)

passport.use(
  new Strategy(async (username, password, done) => {
    const text =
      'select id, hash from portico.passwords join portico.users on id = user_id where username_key = $1'
    const row = await first('password', text, username)
    done(null, (await bcrypt.compare(password, row.hash)) && row)
  }),
)
passport.serializeUser(({ id }, done) => done(null, id))
passport.deserializeUser(async (id, done) =>
  done(
    null,
    await first('user', 'select username, email, fields from portico.users where id = $1', id),
  ),
)

const store = new (connectPg(session))({ pool, tableName: 'passport_sessions', disableTouch: true })
express()
  .use(session({ store, secret: SITE_SECRET, resave: false, saveUninitialized: false }))
  .use(passport.session())
  .post('/logon', express.urlencoded(), passport.authenticate('local'), (_, response) =>
    response.redirect(303, '/'),
  )
  .get('/', ({ user }, response) =>
    user ? response.send(renderProfile(user)) : response.redirect('/logon'),
  )
  .listen(Number(PORT), '127.0.0.1')
