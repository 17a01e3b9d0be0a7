import { hasAdministrator } from '../accounts/groups/administrators.ts'
import { ownerOf, PURPOSES_OF } from '../accounts/links/mailed-links.ts'
import type { User } from '../accounts/users/user.ts'
import { requestLogonLink, spendLogonLink } from '../features/logon-links/logon-links.ts'
import { requestReset, resetPassword } from '../features/password-reset/reset-password.ts'
import { authenticate } from '../features/passwords/authenticate.ts'
import { changePassword, type PasswordChange } from '../features/passwords/change.ts'
import type { NewPassword } from '../features/passwords/rules.ts'
import {
  cancelEmailChange,
  type EmailVerification,
  resendVerification,
  verifyEmail,
} from '../features/profile/email.ts'
import { type ProfileChange, updateProfile } from '../features/profile/profile.ts'
import { isProven } from '../features/providers/identities.ts'
import type { NewAccount } from '../features/registration/create.ts'
import { setUp } from '../features/registration/first-administrator.ts'
import { type Registration, register, waitingSchema } from '../features/registration/register.ts'
import { checkFields } from '../fields/check.ts'
import type { FieldValue } from '../fields/fields.ts'
import { failureOf, type Outcome } from '../shared/outcome.ts'
import type { ApiScope } from './scope.ts'

/** A live link. One that leads to a new account has no `userId` yet. */
export interface LinkInfo {
  userId: number | null
  username: string
  email: string
  hasPassword: boolean
  /** For a registration by a provider: its label, and whether this browser has just come from there. */
  provider?: { label: string; isProven: boolean }
}

/** The part of the account API that takes people's own forms. It is throttled, which answers 429. */
export class SelfService {
  readonly #scope: ApiScope

  constructor(scope: ApiScope) {
    this.#scope = scope
  }

  /** The account that this name or email and password open. `logon` decides whether it gets in. */
  authenticate(nameOrEmail: string, password: string): Promise<User | undefined> {
    return authenticate(this.#scope, nameOrEmail, password)
  }

  /** Checks a form's values for the config's `logon.fields`. */
  async checkLogonFields(
    given: Record<string, unknown>,
  ): Promise<Outcome<{ values: Record<string, FieldValue> }>> {
    const source = { given, isOwnForm: true, isPartial: false }
    const { values, errors } = await checkFields(
      this.#scope,
      source,
      this.#scope.config.logon.fields,
    )
    return failureOf(errors) ?? { ok: true, values }
  }

  /** Follows the registration mode. There is no `user` while the address has yet to confirm. */
  register(form: Registration): Promise<Outcome<{ user?: User }>> {
    return register(this.#scope, form)
  }

  /** `mailedTo` is a new address that was asked to confirm. */
  updateProfile(
    user: User,
    form: ProfileChange,
  ): Promise<Outcome<{ user: User; mailedTo?: string }>> {
    return updateProfile(this.#scope, user, form)
  }

  /** Also ends the other sessions, cancels a pending email change and mails a notice. */
  changePassword(user: User, form: PasswordChange): Promise<Outcome<{ user: User }>> {
    return changePassword(this.#scope, user, form)
  }

  /** Mails a reset link if there is such an account, and takes the same time if there is none. */
  requestReset(nameOrEmail: string): Promise<void> {
    return requestReset(this.#scope, nameOrEmail)
  }

  resetPassword(token: string, form: NewPassword): Promise<Outcome<{ user: User }>> {
    return resetPassword(this.#scope, token, form)
  }

  /** Mails a link for logging on, if the config has `logonLinks`. Like `requestReset`, it gives nothing away. */
  requestLogonLink(nameOrEmail: string, next?: string): Promise<void> {
    return requestLogonLink(this.#scope, nameOrEmail, next)
  }

  /** Gives the link's account, for `logon`. */
  spendLogonLink(token: string): Promise<Outcome<{ user: User }>> {
    return spendLogonLink(this.#scope, token)
  }

  /** What a token for this action stands for, without spending it. */
  async findLink(action: keyof typeof PURPOSES_OF, token: string): Promise<LinkInfo | undefined> {
    const link = await this.#scope.links.find(token, PURPOSES_OF[action])
    if (!link || (action === 'setup' && (await hasAdministrator(this.#scope)))) return undefined
    const user = await ownerOf(this.#scope, link)
    if (action === 'verify' && link.purpose === 'invite' && !user) return undefined
    const { username = '', identity } = waitingSchema.safeParse(link.data).data ?? {}
    return {
      userId: user?.id ?? null,
      username: user?.username ?? username,
      email: link.email,
      hasPassword: user?.hasPassword ?? true,
      provider: identity && { label: identity.label, isProven: isProven(this.#scope, identity) },
    }
  }

  /** Spends a verification link. `isNew` says that it has finished a registration. */
  verifyEmail(
    token: string,
    form: EmailVerification,
  ): Promise<Outcome<{ user: User; isNew?: boolean }>> {
    return verifyEmail(this.#scope, token, form)
  }

  /** Mails a new link to the address that awaits confirmation, if any, and returns that address. */
  resendVerification(user: User): Promise<string | undefined> {
    return resendVerification(this.#scope, user)
  }

  cancelEmailChange(user: User): Promise<void> {
    return cancelEmailChange(this.#scope, user)
  }

  /** Spends a setup link on the first administrator: a new account, or else the member at hand. */
  setUp(token: string, account?: NewAccount): Promise<Outcome<{ user: User }>> {
    return setUp(this.#scope, token, account)
  }
}
