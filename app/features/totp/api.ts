import { eq } from 'drizzle-orm'
import { refuseImpersonator } from '../../accounts/users/caller.ts'
import { refuse } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import { phrase } from '../../shared/languages/phrase.ts'
import { fail, type Outcome } from '../../shared/outcome.ts'
import { apiTokenCredential } from '../api-tokens/credential.ts'
import { announce, changeCredentials, type Notice } from '../credentials/credentials.ts'
import { findWaiting } from '../logon/logon.ts'
import { drawSetup, newSecret, stepOf } from './codes.ts'
import type { TotpScope } from './scope.ts'
import { sealSecret, spendCode, storeRecoveryCodes, wrongCode } from './second-factor.ts'
import { recoveryCodes, totpSecrets } from './tables.ts'

const ENABLED: Notice = {
  event: 'totp.enable',
  text: phrase('An authenticator app was set up for your account.'),
}
const DISABLED: Notice = {
  event: 'totp.disable',
  text: phrase('Your authenticator app was turned off.'),
}
const CLEARED: Notice = {
  event: 'totp.clear',
  text: phrase('An administrator has removed your authenticator app.'),
}
const RENEWED: Notice = {
  event: 'totp.renew',
  text: phrase('New recovery codes were made for your account.'),
}

export interface TotpSetup {
  /** In base 32, for typing into an app. */
  secret: string
  uri: string
  /** A picture of `uri`, as a `data:` URL. */
  qrCode: string
}

/** `accounts.totp`: authenticator apps. Where a `code` is asked for, a recovery code does too. */
export class Totp {
  readonly #scope: TotpScope

  constructor(scope: TotpScope) {
    this.#scope = scope
  }

  /** What to show someone who sets up an app. Nothing is stored. Pass the secret to show it again. */
  async prepare(user: User, secret?: string): Promise<TotpSetup> {
    secret ??= await newSecret()
    return { secret, ...(await drawSetup(secret, this.#scope.config.name, user.username)) }
  }

  /** Turns it on if the code shows that the app has the secret, and ends what was opened without one. */
  async enable(
    account: User,
    secret: string,
    code: string,
  ): Promise<Outcome<{ recoveryCodes: string[] }>> {
    const scope = this.#scope
    const { db, caller, clock, config } = scope
    if (!config.totp) return fail('form', caller.t('This is switched off on this site.'))
    const lastStep = await stepOf(secret, code, clock(), config.totp.allowDrift)
    if (lastStep === undefined) return wrongCode(scope)
    return changeCredentials(scope, account, async (user) => {
      if (user.hasTotp) refuse('form', caller.t('This account has an authenticator app already.'))
      const sealed = sealSecret(scope, user.id, secret)
      await db.insert(totpSecrets).values({ userId: user.id, sealed, lastStep })
      await scope.users.update(user.id, { hasTotp: true })
      await scope.sessions.endAllOf(user.id, caller.sessionId)
      await apiTokenCredential(scope).removeAll(user)
      await announce(scope, user, ENABLED)
      return { recoveryCodes: await storeRecoveryCodes(scope, user) }
    })
  }

  async disable(user: User, code: string): Promise<Outcome<{ user: User }>> {
    if (!(await this.#spend(user, code))) return wrongCode(this.#scope)
    return this.#remove(user, DISABLED)
  }

  /** Asks for no code. It is for an administrator who has made sure who is asking. */
  clear(user: User): Promise<Outcome<{ user: User }>> {
    return this.#remove(user, CLEARED)
  }

  /** The old ones stop working. */
  async renewRecoveryCodes(
    account: User,
    code: string,
  ): Promise<Outcome<{ recoveryCodes: string[] }>> {
    const scope = this.#scope
    if (!(await this.#spend(account, code))) return wrongCode(scope)
    return changeCredentials(scope, account, async (user) => {
      this.#requireApp(user)
      await announce(scope, user, RENEWED)
      return { recoveryCodes: await storeRecoveryCodes(scope, user) }
    })
  }

  async countRecoveryCodes(user: User): Promise<number> {
    return this.#scope.db.$count(recoveryCodes, eq(recoveryCodes.userId, user.id))
  }

  /** The account whose logon in this browser waits for a code, if there is one. */
  async waitingUser(): Promise<User | undefined> {
    return (await findWaiting(this.#scope))?.user
  }

  #spend(user: User, code: string): Promise<boolean> {
    refuseImpersonator(this.#scope)
    return spendCode(this.#scope, user, code)
  }

  #remove(account: User, notice: Notice): Promise<Outcome<{ user: User }>> {
    const scope = this.#scope
    return changeCredentials(scope, account, async (user) => {
      this.#requireApp(user)
      await scope.db.delete(totpSecrets).where(eq(totpSecrets.userId, user.id))
      await scope.links.cancel(user.id, ['code'])
      await announce(scope, user, notice)
      return { user: await scope.users.update(user.id, { hasTotp: false }) }
    })
  }

  #requireApp({ hasTotp }: User): void {
    if (!hasTotp) refuse('form', this.#scope.caller.t('This account has no authenticator app.'))
  }
}
