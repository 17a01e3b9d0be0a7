import type { Database } from '../../db/drizzle.ts'
import type { PasswordHash } from '../accounts/hashing/password-hash.ts'
import type { HashSettings } from '../accounts/hashing/settings.ts'
import type { FieldSettings } from '../fields/settings.ts'

/** A user as the source has them. What it leaves undefined, Portico keeps for itself. */
export interface SourceUser {
  /** Never changes, and is never given to another user. */
  id: string
  username: string
  email?: string | null
  fields?: Record<string, unknown>
  /** Portico checks it, unless the source has `verify`. */
  password?: PasswordHash
}

/** Of the site's settings, those that Portico's own sources read. */
type SourceConfig = FieldSettings & HashSettings

export interface SourceTools<Config = SourceConfig> {
  db: Database
  config: Config
  /** The site's folder. */
  root: string
}

/** What a site knows as `UserSource`. */
export interface Source<Config = SourceConfig> {
  /** Stored with each link, so it must not change. */
  name: string
  /** How long a live session goes before the source is asked again. 60 by default. */
  recheckSeconds?: number
  /** Throws if the source is set up wrongly, which stops the start. */
  check?(tools: SourceTools<Config>): Promise<void>
  /** By what was typed into the logon form. Both finders leave out a user who is locked. */
  findByName(nameOrEmail: string, tools: SourceTools<Config>): Promise<SourceUser | undefined>
  findById(id: string, tools: SourceTools<Config>): Promise<SourceUser | undefined>
  verify?(user: SourceUser, password: string, tools: SourceTools<Config>): Promise<boolean>
  /** Without one, the source is read-only. */
  writer?: SourceWriter<Config>
}

export type SourceChange = Partial<Omit<SourceUser, 'id'>>

/** Its methods run in the transaction of the change. New accounts go to the first source that has one. */
export interface SourceWriter<Config = SourceConfig> {
  /** The scheme of new passwords. */
  scheme: string
  /** Whether a hash in another scheme is replaced at logon. */
  upgrade?: boolean
  /** False for a new password that the scheme would not keep whole. */
  accepts?(password: string): boolean
  /** Returns the new user's id. */
  create(user: Omit<SourceUser, 'id'>, tools: SourceTools<Config>): Promise<string>
  update(id: string, change: SourceChange, tools: SourceTools<Config>): Promise<void>
  /** Only for a registration that an administrator has declined. */
  remove(id: string, tools: SourceTools<Config>): Promise<void>
}
