import type { Permission, ResourceArgument } from '../access/rules.ts'
import { record } from '../accounts/audit/record.ts'
import { Groups } from '../accounts/groups/api.ts'
import { type HardenOptions, hardenAll } from '../accounts/hashing/harden-all.ts'
import { Sessions } from '../accounts/sessions/api.ts'
import type { UserFilter } from '../accounts/users/filter.ts'
import type { UserQuery } from '../accounts/users/store.ts'
import type { Changed } from '../accounts/users/transact.ts'
import type { User } from '../accounts/users/user.ts'
import {
  approve,
  decline,
  deleteAccount,
  suspend,
  unsuspend,
} from '../features/account-status/status.ts'
import { ApiTokens } from '../features/api-tokens/api.ts'
import { Passkeys } from '../features/passkeys/api.ts'
import { sendReset } from '../features/password-reset/reset-password.ts'
import { checkPassword } from '../features/passwords/authenticate.ts'
import { setPassword } from '../features/passwords/change.ts'
import { type AccountChange, updateAccount } from '../features/profile/update.ts'
import { Providers } from '../features/providers/api.ts'
import { Invitations } from '../features/registration/api.ts'
import { createAccount, type NewAccount } from '../features/registration/create.ts'
import { Teams } from '../features/teams/api.ts'
import { Totp } from '../features/totp/api.ts'
import type { ImportOptions, ImportReport } from '../importing/options.ts'
import { ImportError } from '../importing/table.ts'
import { fail, type Outcome } from '../shared/outcome.ts'
import type { ApiScope } from './scope.ts'
import { SelfService } from './self-service.ts'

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
  readonly teams: Teams
  readonly sessions: Sessions
  readonly invitations: Invitations
  readonly totp: Totp
  readonly passkeys: Passkeys
  readonly providers: Providers
  readonly apiTokens: ApiTokens
  readonly #scope: ApiScope

  constructor(scope: ApiScope) {
    super(scope)
    this.groups = new Groups(scope)
    this.teams = new Teams(scope)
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

  /** Reads a file of users, given by its bytes or its path, as `portico user import` does. Bad rows are listed in the report. */
  async import(
    file: Uint8Array | string,
    options: ImportOptions = {},
  ): Promise<Outcome<{ report: ImportReport }>> {
    const { importUsers } = await import('../importing/import.ts')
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

  /** Wraps the imported hashes that are quick to crack in bcrypt, as `portico user harden` does. */
  async hardenHashes(options: HardenOptions = {}): Promise<{ hardened: number; left: number }> {
    const result = await hardenAll(this.#scope, options)
    if (result.hardened > 0)
      await record(this.#scope, 'users.harden', undefined, { count: result.hardened })
    return result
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
    const site = await scope.hooks.export?.(user, scope.caller)
    const rows = await scope.ownedRows(user)
    await record(scope, 'account.export', user)
    return {
      account,
      sessions: await this.sessions.list(user),
      passkeys: await this.passkeys.list(user),
      providers: await this.providers.list(user),
      apiTokens: await this.apiTokens.list(user),
      history,
      ...(scope.config.teams && {
        teamInvitations: (await this.teams.invitationsTo(user)).map(
          ({ inviter: _, ...invitation }) => invitation,
        ),
      }),
      ...(rows && { rows }),
      site,
    }
  }
}
