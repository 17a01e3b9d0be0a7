import type { MiddlewareHandler } from 'hono'
import { z } from 'zod'
import type { Rule } from '../access/rules.ts'
import type { Gate } from '../access/visit.ts'
import type { Hooks } from '../api/hooks.ts'
import type { UserSource } from '../sources/source.ts'
import type { SessionStore } from '../accounts/sessions/store.ts'
import { DAY, HOUR, MINUTE } from '../shared/clock.ts'
import type { Identify } from '../web/authentication/identify.ts'
import { isEmailAddress } from '../shared/email-address.ts'
import type { Verifier } from '../fields/fields.ts'
import { field, fieldName } from '../fields/settings.ts'
import { isLoopback } from '../shared/networks.ts'
import { callable, count, rate, seconds, section, text, withMethods } from '../shared/setting-parts.ts'
import type { Settings } from '../settings.ts'

const timeout = z.number().positive().max(DAY)
const secondsOrOff = z.union([seconds, z.literal(false)], 'must be a number of seconds, or false')

const daysOrOff = z.union(
  [count.max(36_500), z.literal(false)],
  'must be a number of days, or false',
)

const hook = callable<Hooks['logon']>().optional()
const condition = z.union(
  [
    section({ isMet: callable<Gate>(), refuse: text }),
    section({
      isMet: callable<Gate>(),
      divert: text,
      message: text.optional(),
      except: z.array(text).optional(),
    }),
  ],
  'must have isMet, a function, and either refuse, a message, or divert, an action',
)

const totp = section({
  requiredFor: callable<Gate>().optional(),
  allowDrift: z.boolean().default(true),
  askToConfirm: z.boolean().default(false),
})

const provider = section({
  label: text,
  issuer: text.refine(isIssuer, 'must be an https URL such as https://accounts.google.com'),
  clientId: z.string('must be set').min(1, 'must be set'),
  clientSecret: z.string('must be set').min(1, 'must be set'),
  authMethod: z.enum(['basic', 'post']).optional(),
})

export const settingsSchema: z.ZodType<Settings> = section({
  name: text.default('Portico'),
  logo: text.optional(),
  adminEmail: text.refine(isEmailAddress, 'must be an address like office@example.org').optional(),
  actions: z.array(text).min(1, 'must list at least one action').optional(),
  navigation: z.array(section({ label: text, to: text })).default([]),
  fields: z.record(fieldName, field).default({}),
  timeZone: text.refine(isTimeZone, 'must be a time zone such as Europe/Oslo').default('UTC'),
  languages: section({
    default: text.default('en'),
    offered: z.array(text).optional(),
  }).prefault({}),
  totp: z.preprocess(
    (given) => (given === true || given === undefined ? {} : given),
    z.union(
      [z.literal(false), totp],
      'must be true, false or { requiredFor, allowDrift, askToConfirm }',
    ),
  ),
  passkeys: z.boolean().default(true),
  providers: z
    .record(z.string().regex(/^[\w-]+$/, 'must be letters, digits, _ and -'), provider)
    .refine(
      (all) => areDistinct(Object.values(all).map(({ issuer }) => issuer.replace(/\/$/, ''))),
      'must each have an issuer of its own',
    )
    .default({}),
  logonLinks: z.boolean().default(false),
  apiTokens: z.literal([true, false, 'auto']).default('auto'),
  impersonation: z.boolean().default(true),
  registration: section({
    mode: z.enum(['open', 'verify', 'approve', 'invite', 'closed']).default('open'),
    emailDomains: z
      .array(
        text.refine(
          (domain) => isEmailAddress(`a@${domain}`),
          'must be a domain such as example.org',
        ),
      )
      .default([]),
  }).prefault({}),
  rules: z.array(callable<Rule>()).default([]),
  conditions: z.array(condition).default([]),
  hooks: section({
    register: hook,
    logon: hook,
    logoff: hook,
    passwordChange: hook,
    delete: hook,
    export: hook,
  }).default({}),
  sources: z
    .array(
      withMethods<UserSource>('findByName', 'findById').refine(
        ({ name }) => text.safeParse(name).success,
        'must have a name',
      ),
    )
    .refine((all) => areDistinct(all.map(({ name }) => name)), 'must each have a name of its own')
    .default([]),
  identify: callable<Identify>().optional(),
  logon: section({
    fields: z
      .record(
        fieldName.refine((name) => name !== 'remember', 'is taken: rename the field'),
        field,
      )
      .default({}),
    keepPassword: z.boolean().default(false),
  }).prefault({}),
  audit: section({ keepDays: daysOrOff.default(365) }).prefault({}),
  destinations: section({
    landing: z.array(section({ when: callable<Gate>(), to: text })).default([]),
    afterLogon: text.default('home'),
    afterLogoff: text.default('logon'),
    refused: text.default('logon'),
  }).prefault({}),
  templates: section({
    folder: text.default('templates'),
    header: text.default('header'),
    footer: text.default('footer'),
  }).prefault({}),
  usernames: section({
    verifiers: z.array(callable<Verifier<string>>()).default([]),
  }).prefault({}),
  passwords: section({
    minLength: count.default(12),
    maxLength: count.default(1024),
    cost: z.int().min(4).max(31).default(12),
    expiryDays: daysOrOff.default(false),
    schemes: z.record(text, text).default({}),
    verifiers: z.array(callable<Verifier<string, unknown>>()).default([]),
  })
    .refine(({ minLength, maxLength }) => minLength <= maxLength, 'minLength is above maxLength')
    .prefault({}),
  sessions: section({
    cookie: text.regex(/^[a-z][\w-]*$/i, 'must be letters, digits, _ and -').optional(),
    idleSeconds: secondsOrOff.default(2 * HOUR),
    sliding: z.boolean().default(true),
    absoluteSeconds: seconds.default(DAY),
    rememberSeconds: secondsOrOff.default(30 * DAY),
    confirmSeconds: seconds.default(10 * MINUTE),
    onePerUser: z.boolean().default(false),
    store: withMethods<SessionStore>(
      'insert',
      'find',
      'listOf',
      'update',
      'changeData',
      'delete',
    ).optional(),
  }).prefault({}),
  links: section({
    resetSeconds: count.max(30 * DAY).default(HOUR),
    inviteSeconds: count.max(30 * DAY).default(7 * DAY),
    verifySeconds: count.max(30 * DAY).default(DAY),
    logonSeconds: count.max(DAY).default(10 * MINUTE),
  }).prefault({}),
  throttles: section({
    guesses: rate(10, 15 * MINUTE),
    guessesPerAddress: rate(500, 15 * MINUTE),
    guessesPerAccount: rate(100, HOUR),
    codes: rate(10, HOUR),
    registrationsPerAddress: rate(500, HOUR),
    mailsPerAddress: rate(300, HOUR),
    mailsPerAccount: rate(5, HOUR),
    invitationsPerAccount: rate(20, HOUR),
  }).prefault({}),
  limits: section({
    bodyBytes: count.default(1024 * 1024),
    uploadBytes: count.default(10 * 1024 * 1024),
    headerBytes: count.default(16 * 1024),
    headerSeconds: timeout.default(20),
    requestSeconds: timeout.default(120),
    // Longer than a proxy's usual 60, so that the proxy is the one to hang up.
    keepAliveSeconds: timeout.default(65),
    actionSeconds: timeout.default(30),
    fieldCount: count.default(1000),
    hashQueue: count.default(100),
  }).prefault({}),
  csp: z
    .record(
      z.string().regex(/^[a-z-]+$/, 'must be a directive such as img-src'),
      z.array(z.string().regex(/^[!-+\--:<-~]+$/, 'must be one source, without space, comma or ;')),
    )
    .default({}),
  hstsSubdomains: z.boolean().default(false),
  compression: z.boolean().default(false),
  middleware: z.array(callable<MiddlewareHandler>()).default([]),
  site: z.record(z.string(), z.unknown()).default({}),
})

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone }))
  } catch {
    return false
  }
}

/** Plain http is for trying a provider on one's own machine. */
function isIssuer(given: string): boolean {
  // Links are kept under it, so it must have one spelling.
  if (!URL.canParse(given) || /\/\.well-known\/|[?#]/.test(given)) return false
  const { protocol, hostname } = new URL(given)
  return protocol === 'https:' || (protocol === 'http:' && isLoopback(hostname))
}

function areDistinct(names: string[]): boolean {
  return new Set(names).size === names.length
}
