import type { Permission, ResourceArgument } from '../../access/rules.ts'
import type { User } from '../../access/user.ts'
import { checkPassword } from '../flows/authenticate.ts'
import { setPassword } from '../flows/change-password.ts'
import { createAccount, type NewAccount } from '../flows/create.ts'
import { sendReset } from '../flows/reset-password.ts'
import { approve, decline, deleteAccount, suspend, unsuspend } from '../flows/standing.ts'
import { type AccountChange, updateAccount } from '../flows/update.ts'
import { hookEvent } from '../hooks.ts'
import { fail, type Outcome } from '../outcome.ts'
import { record } from '../record.ts'
import type { Scope } from '../scope.ts'
import type { UserFilter } from '../stores/user-filter.ts'
import type { UserQuery } from '../stores/users.ts'
import type { Changed } from '../transact.ts'
import type { ImportOptions, ImportReport } from '../transfer/import.ts'
import { ImportError } from '../transfer/table.ts'
import { ApiTokens } from '../ways/api-tokens.ts'
import { Passkeys } from '../ways/passkeys.ts'
import { Providers } from '../ways/providers.ts'
import { Totp } from '../ways/totp.ts'
import { Groups } from './groups.ts'
import { Invitations } from './invitations.ts'
import { SelfService } from './self-service.ts'
import { Sessions } from './sessions.ts'

/**
 * The account API, shared by pages, commands and scripts. It does as it is told: who may call
 * what is for an action's gate to decide. Every change is written to the audit log.
 *
 * @example
 * const mara = await this.accounts.find('mara@example.org')
 * if (mara) await this.accounts.groups.join('editors', mara)
 */
export class Accounts extends SelfService {
  readonly groups: Groups
  readonly sessions: Sessions
  readonly invitations: Invitations
  readonly totp: Totp
  readonly passkeys: Passkeys
  readonly providers: Providers
  readonly apiTokens: ApiTokens
  readonly #scope: Scope

  constructor(scope: Scope) {
    super(scope)
    this.groups = new Groups(scope)
    this.sessions = new Sessions(scope)
    this.invitations = new Invitations(scope)
    this.totp = new Totp(scope)
    this.passkeys = new Passkeys(scope)
    this.providers = new Providers(scope)
    this.apiTokens = new ApiTokens(scope)
    this.#scope = scope
  }

  /** By id, or by name or email in any letter case. */
  find(idOrName: number | string): Promise<User | undefined> {
    const { users } = this.#scope
    return typeof idOrName === 'number' ? users.byId(idOrName) : users.byNameOrEmail(idOrName)
  }

  /** By name, and 50 of them, unless told. */
  list(query: UserQuery = {}): Promise<User[]> {
    return this.#scope.users.list(query)
  }

  /** With `atMost` it stops counting there. */
  count(filter: UserFilter & { atMost?: number } = {}): Promise<number> {
    return this.#scope.users.count(filter)
  }

  /** Sends no mail, takes admin-only fields, and asks for none that are left out. */
  create(account: NewAccount): Changed {
    return createAccount(this.#scope, account)
  }

  /** Reads a file of users, as `portico user import` does. Bad rows are listed in the report. */
  async import(
    file: Uint8Array,
    options: ImportOptions = {},
  ): Promise<Outcome<{ report: ImportReport }>> {
    const { importUsers } = await import('../transfer/import.ts')
    try {
      return { ok: true, report: await importUsers(this.#scope, file, options) }
    } catch (error) {
      if (error instanceof ImportError) return fail('file', this.#scope.caller.t(...error.phrase))
      throw error
    }
  }

  /** How many passwords still have the hash that they were imported with. */
  countOldHashes(): Promise<number> {
    return this.#scope.passwords.countOld()
  }

  update(user: User, change: AccountChange): Changed {
    return updateAccount(this.#scope, user, change)
  }

  rename(user: User, username: string): Changed {
    return this.update(user, { username })
  }

  /** Ends no session. */
  setPassword(user: User, password: string): Changed {
    return setPassword(this.#scope, user, password)
  }

  /** Not throttled. For a password that a visitor has typed, use `authenticate`. */
  async checkPassword(user: User, password: string): Promise<boolean> {
    return (await checkPassword(this.#scope, user, password)).matches
  }

  /** Mails a link for choosing a password, which also opens an account that has none. */
  sendReset(user: User): Changed {
    return sendReset(this.#scope, user)
  }

  /** Ends its sessions and links, and refuses its logons. */
  suspend(user: User): Changed {
    return suspend(this.#scope, user)
  }

  unsuspend(user: User): Changed {
    return unsuspend(this.#scope, user)
  }

  /** Opens an account that waits for approval, and tells its owner. */
  approve(user: User): Changed {
    return approve(this.#scope, user)
  }

  /** Deletes an account that waits for approval. */
  decline(user: User): Changed {
    return decline(this.#scope, user)
  }

  delete(user: User): Changed {
    return deleteAccount(this.#scope, user)
  }

  /** Asks the site's rules about any user. */
  can<Action extends Permission>(
    user: User,
    action: Action,
    ...[resource]: ResourceArgument<Action>
  ): boolean {
    return this.#scope.rules.decide(user, action, resource).isGranted
  }

  /** What the site holds about a member, ready for JSON. Other people's names and addresses are left out. */
  async export(user: User): Promise<Record<string, unknown>> {
    const scope = this.#scope
    const entries = await scope.auditLog.list({
      subjectId: user.id,
      limit: Number.MAX_SAFE_INTEGER,
    })
    const history = entries.map(({ at, event, actorId, address, details }) => {
      const isByAnother = actorId !== null && actorId !== user.id
      return { at, event, details, address: isByAnother ? null : address }
    })
    const account = {
      ...user,
      fields: { ...(await scope.users.storedFields(user.id)), ...user.fields },
    }
    const site = await scope.config.hooks.export?.(hookEvent(scope, user))
    await record(scope, 'account.export', user)
    return {
      account,
      sessions: await this.sessions.list(user),
      passkeys: await this.passkeys.list(user),
      providers: await this.providers.list(user),
      apiTokens: await this.apiTokens.list(user),
      history,
      site,
    }
  }
}
