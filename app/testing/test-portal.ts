import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type { Database } from '../../db/drizzle.ts'
import type { Audit } from '../accounts/audit/api.ts'
import type { User } from '../accounts/users/user.ts'
import type { Accounts } from '../api/accounts.ts'
import { apiFor, scopeForOwnCode } from '../api/site-api.ts'
import type { NewAccount } from '../features/registration/create.ts'
import type { JobResult } from '../jobs/lane.ts'
import { linksIn, type Message } from '../mail/message.ts'
import type { Mail } from '../mail/outbox.ts'
import { checkConfig } from '../portal/check-config.ts'
import type { Portal } from '../portal/create-portal.ts'
import { checkEnvironment } from '../portal/environment.ts'
import { loadConfig } from '../portal/load-config.ts'
import { openPortal } from '../portal/open-portal.ts'
import type { PortalOptions } from '../portal/options.ts'
import type { Config } from '../settings.ts'
import { createLog } from '../shared/log.ts'
import { AuthenticatorApps } from './authenticator-apps.ts'
import { type ClientOptions, TestClient } from './client.ts'
import { mapSiteStackTraces } from './source-maps.ts'
import { joinTeams } from './teams.ts'
import { throwawayDatabase } from './throwaway-database.ts'

export interface TestOptions extends PortalOptions {
  /** Laid over the site's own config, section by section. */
  config?: Config
}

interface TestAccount extends Partial<NewAccount> {
  /** Gives it an authenticator app. */
  totp?: boolean
  /** Teams to join by name, each with a role or else in the first. One that is missing is made. */
  teams?: readonly string[] | Record<string, string>
}

export interface TestMail extends Message {
  /** The first link in the text part, or an empty string. */
  link: string
}

interface TestMailbox extends Mail {
  /** Sends what is due in the outbox, and returns all mail so far, oldest first. */
  (to?: string): Promise<TestMail[]>
}

/** A site on a database of its own, which `close` deletes. */
export interface TestPortal extends Portal {
  db: Database
  accounts: Accounts
  audit: Audit
  /** Every line logged so far, as JSON text. */
  log: string[]
  /** A visitor's browser. */
  client(options?: ClientOptions): TestClient
  /** A browser that is logged on. An account of that name is made first if there is none. */
  logon(who: string | User, account?: TestAccount): Promise<TestClient>
  /** An unused code for an account that `logon` gave an app. It moves the clock on by 30 seconds. */
  totpCode(username: string): Promise<string>
  /** Call it for the mail so far. It also has `send`, and all else that an action's `this.mail` has. */
  mail: TestMailbox
  /** Runs the jobs and schedules that are due, and those that they enqueue. No job runs otherwise. */
  runJobs(): Promise<JobResult[]>
  /** The time on the site's clock. */
  now(): Date
  /** Moves the site's clock forward. */
  advance(seconds: number): void
}

const CHEAPEST_HASH = { passwords: { cost: 4 } }

/**
 * Starts the site in the working directory for a test. It never reads `.env`, so it cannot reach
 * real data. It runs on the PostgreSQL server at `TEST_DATABASE_URL` if that is set.
 *
 * @example
 * const portal = await testPortal()
 * afterAll(portal.close)
 */
export async function testPortal(options: TestOptions = {}): Promise<TestPortal> {
  mapSiteStackTraces()
  const root = resolve(options.root ?? '.')
  const isConfigGiven = options.config && !existsSync(join(root, 'app'))
  const own = isConfigGiven ? {} : await loadConfig(root)
  const config = checkConfig([own, CHEAPEST_HASH, options.config ?? {}].reduce(overlay))

  const log: string[] = []
  const mails: TestMail[] = []
  let offsetMs = 0
  const database = await throwawayDatabase(options.env ?? {}, config.limits.actionSeconds)
  const open = async (): ReturnType<typeof openPortal> => {
    const environment = checkEnvironment(root, { ...database.env, ...options.env })
    const deliver = async (mail: Message): Promise<void> => {
      mails.push({ ...mail, link: linksIn(mail.text)[0] ?? '' })
    }
    return openPortal(
      { root, config, environment, isDevelopment: options.mode === 'development' },
      {
        storage: database.storage,
        jobs: 'manual',
        clock: () => new Date(Date.now() + offsetMs),
        log: createLog(environment.logLevel, { write: (line) => record(log, line) }),
        transport: environment.smtpUrl ? undefined : { deliver },
      },
    )
  }
  const portal = await open().catch(async (error: unknown) => {
    await database.remove()
    throw error
  })

  const { db, accounts, audit, mail } = apiFor(scopeForOwnCode(portal.services))
  const apps = new AuthenticatorApps(accounts, portal.services.clock)
  const mailSoFar = async (to?: string): Promise<TestMail[]> => {
    await portal.background.mail?.drain()
    return mails.filter((each) => to === undefined || each.to === to)
  }
  return {
    fetch: portal.fetch,
    db,
    accounts,
    audit,
    log,
    client: (clientOptions) => new TestClient(portal, clientOptions),
    async logon(who, { totp, teams, ...account } = {}) {
      const user = typeof who === 'string' ? await findOrCreate(accounts, who, account) : who
      if (teams) await joinTeams(accounts, user, teams)
      if (totp && !user.hasTotp) await apps.setUp(user)
      return TestClient.loggedOn(portal, user)
    },
    totpCode(username) {
      offsetMs += 30_000
      return apps.codeOf(username)
    },
    mail: Object.assign(mailSoFar, {
      send: mail.send.bind(mail),
      list: mail.list.bind(mail),
      count: mail.count.bind(mail),
      retry: mail.retry.bind(mail),
    }),
    runJobs: () => portal.background.runJobs(),
    now: portal.services.clock,
    advance(seconds) {
      offsetMs += seconds * 1000
    },
    close: () => portal.close().finally(database.remove),
  }
}

async function findOrCreate(
  accounts: Accounts,
  username: string,
  account?: Partial<NewAccount>,
): Promise<User> {
  const found = await accounts.find(username)
  if (found) return found
  const email = username.includes('@')
    ? username
    : `${username.replace(/[^\p{L}\p{N}._-]/gu, '-')}@example.org`
  const outcome = await accounts.create({ username, email, emailVerified: true, ...account })
  if (outcome.ok) return outcome.user
  throw new Error(`Cannot create "${username}": ${JSON.stringify(outcome.errors)}`)
}

function overlay(base: object, top: object): object {
  const merged = Object.entries(top).map(([key, value]) => {
    const under: unknown = Reflect.get(base, key)
    return [key, under instanceof Object && !Array.isArray(under) ? { ...under, ...value } : value]
  })
  return { ...base, ...Object.fromEntries(merged) }
}

/** The cause of a 500 belongs in the test's output. */
function record(log: string[], line: string): void {
  log.push(line)
  const { level, msg, error } = JSON.parse(line)
  if (level === 'error') console.error(error ?? msg)
}
