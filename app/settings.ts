import type { MiddlewareHandler } from 'hono'
import type { Condition } from './access/conditions.ts'
import type { Rule } from './access/rules.ts'
import type { Gate } from './access/visit.ts'
import type { Hooks } from './api/hooks.ts'
import type { UserSource } from './sources/source.ts'
import type { SessionStore } from './accounts/sessions/store.ts'
import type { LanguageSettings } from './shared/languages/languages.ts'
import type { Identify } from './web/authentication/identify.ts'
import type { Fields, Verifier } from './fields/fields.ts'
import type { SiteValues } from './config/site-types.ts'

/** The config as `this.config` has it: checked, frozen, and with every default filled in. */
export interface Settings {
  /** Shown in the header, in page titles and in mails. */
  readonly name: string
  /** A file in `public/`, shown before the name. */
  readonly logo?: string
  /** The sender of every mail. Defaults to `noreply@` the host of `SITE_URL`. */
  readonly adminEmail?: string
  /** Narrows the site to these actions and their companions. The first is the default action. */
  readonly actions?: readonly string[]
  /** Links that come first in the header, before those of Scripts with a `menu`. */
  readonly navigation: readonly { readonly label: string; readonly to: string }[]
  readonly fields: Fields
  /** The zone that pages show times in. */
  readonly timeZone: string
  readonly languages: Readonly<LanguageSettings>
  /** Authenticator apps. */
  readonly totp: false | Readonly<TotpSettings>
  /** Wherever browsers allow them: under https with a domain name, and on localhost. */
  readonly passkeys: boolean
  /** OpenID Connect providers, each under a name for its redirect URI. */
  readonly providers: Readonly<Record<string, Provider>>
  /** Logon by mailed link. */
  readonly logonLinks: boolean
  /** With `auto`, members can make them once an action takes them. */
  readonly apiTokens: boolean | 'auto'
  readonly impersonation: boolean
  readonly registration: Readonly<RegistrationSettings>
  readonly rules: readonly Rule[]
  readonly conditions: readonly Condition[]
  readonly hooks: Readonly<Hooks>
  /** Other places that have users, in the order that they are asked. */
  readonly sources: readonly UserSource[]
  /** Derives the user from the request. */
  readonly identify?: Identify
  readonly logon: Readonly<LogonSettings>
  readonly audit: { readonly keepDays: number | false }
  readonly destinations: Readonly<Destinations>
  readonly templates: Readonly<TemplateSettings>
  readonly usernames: Readonly<UsernameSettings>
  readonly passwords: Readonly<PasswordSettings>
  readonly sessions: Readonly<SessionSettings>
  readonly links: Readonly<LinkSettings>
  readonly throttles: Readonly<ThrottleSettings>
  readonly limits: Readonly<Limits>
  /** Sources to add to the Content-Security-Policy, by directive. */
  readonly csp: Readonly<Record<string, readonly string[]>>
  /** Makes browsers insist on https for every subdomain too, for a year. */
  readonly hstsSubdomains: boolean
  /** Gzips responses. Leave it off behind a proxy that does. */
  readonly compression: boolean
  /** Hono middleware, run around every request. */
  readonly middleware: readonly MiddlewareHandler[]
  /** The site's own values. */
  readonly site: Readonly<SiteValues>
}

interface TotpSettings {
  /** Members who pass this gate must set one up. */
  requiredFor?: Gate
  /** Whether the codes before and after the present one count, for clocks that are off. */
  allowDrift: boolean
  /** Whether a code is needed wherever the password is asked for again. */
  askToConfirm: boolean
}

export interface Provider {
  /** As people know it, for the buttons. */
  readonly label: string
  readonly issuer: string
  /** Both must be set. The type lets them come straight from `process.env`. */
  readonly clientId: string | undefined
  readonly clientSecret: string | undefined
  /** How the secret is sent: in a Basic header, or in the form. By default, the way that works. */
  readonly authMethod?: 'basic' | 'post'
}

/** Each is an action's name, a path or a URL. */
interface Destinations {
  /** The first whose gate lets the member through is their page after logon. */
  landing: readonly { readonly when: Gate; readonly to: string }[]
  afterLogon: string
  afterLogoff: string
  /** Where a visitor goes who fails a gate. */
  refused: string
}

interface RegistrationSettings {
  mode: 'open' | 'verify' | 'approve' | 'invite' | 'closed'
  /** Limits registering and email changes to these domains, which must then be verified first. */
  emailDomains: readonly string[]
}

interface LogonSettings {
  /** More fields for the logon form. Their values are kept in the session. */
  fields: Fields
  /** Keeps the password as the sealed session value `password`. */
  keepPassword: boolean
}

interface TemplateSettings {
  folder: string
  header: string
  footer: string
}

interface UsernameSettings {
  verifiers: readonly Verifier<string>[]
}

interface PasswordSettings {
  minLength: number
  maxLength: number
  /** bcrypt's cost. Each step doubles the time that a hash takes. */
  cost: number
  expiryDays: number | false
  /** The site's own old hash schemes: from a name to the path of a module. */
  schemes: Readonly<Record<string, string>>
  verifiers: readonly Verifier<string, { username: string; email: string | null }>[]
}

interface SessionSettings {
  /** The cookie's name. By default it is derived from `SITE_URL`. */
  cookie?: string
  idleSeconds: number | false
  /** Whether use restarts the idle limit. If not, it counts from logon. */
  sliding: boolean
  absoluteSeconds: number
  /** How long a "remember me" session lasts, used or not. `false` removes the checkbox. */
  rememberSeconds: number | false
  onePerUser: boolean
  /** How long a password that was typed again opens the sensitive actions. */
  confirmSeconds: number
  /** In place of the database. */
  store?: SessionStore
}

interface LinkSettings {
  resetSeconds: number
  verifySeconds: number
  inviteSeconds: number
  logonSeconds: number
}

export interface Rate {
  readonly limit: number
  readonly seconds: number
}

export interface ThrottleSettings {
  /** Wrong passwords for one account from one address or known browser. */
  guesses: Rate
  guessesPerAddress: Rate
  guessesPerAccount: Rate
  /** Wrong codes from an authenticator app, for one account from anywhere. */
  codes: Rate
  registrationsPerAddress: Rate
  mailsPerAddress: Rate
  mailsPerAccount: Rate
  /** By somebody who is no administrator. */
  invitationsPerAccount: Rate
}

interface Limits {
  bodyBytes: number
  /** In place of `bodyBytes`, for a form with files. */
  uploadBytes: number
  fieldCount: number
  headerBytes: number
  /** To receive a request's headers, and all of it. */
  headerSeconds: number
  requestSeconds: number
  keepAliveSeconds: number
  /** To answer a request, and to finish a transaction. */
  actionSeconds: number
  /** Passwords that may wait to be hashed. */
  hashQueue: number
}

type Section =
  | 'destinations'
  | 'languages'
  | 'registration'
  | 'logon'
  | 'templates'
  | 'usernames'
  | 'passwords'
  | 'sessions'
  | 'links'
  | 'throttles'
  | 'limits'

/** What `app/config.ts` declares. Every key is optional. */
export type Config = {
  [Key in keyof Settings]?: Key extends 'totp'
    ? boolean | Partial<TotpSettings>
    : Key extends Section
      ? Partial<Settings[Key]>
      : Settings[Key]
}

/**
 * Types a site's config. It is checked when the site starts.
 *
 * @example
 * export default defineConfig({ name: 'Rowing club', adminEmail: 'office@example.org' })
 */
export function defineConfig(config: Config): Config {
  return config
}
