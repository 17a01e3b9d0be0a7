import type { NewPassword } from './checks/password.ts'
import { authenticate } from './flows/authenticate.ts'
import { changePassword, type PasswordChange } from './flows/change-password.ts'
import { createAccount, type NewAccount } from './flows/create.ts'
import { cancelEmailChange, confirmEmail, resendConfirmation } from './flows/email.ts'
import { openLink } from './flows/mailed-links.ts'
import { type ProfileChange, updateProfile } from './flows/profile.ts'
import { type Registration, register } from './flows/register.ts'
import { requestReset, resetPassword } from './flows/reset-password.ts'
import type { Outcome } from './outcome.ts'
import type { Scope } from './scope.ts'
import type { User } from './user.ts'

/**
 * The account API. Its flows are throttled, and a throttled one ends the request with 429.
 *
 * @example
 * const user = await this.accounts.find('mara@example.org')
 */
export class Accounts {
  readonly #scope: Scope

  constructor(scope: Scope) {
    this.#scope = scope
  }

  /** By id, or by name or email in any letter case. */
  find(idOrName: number | string): Promise<User | undefined> {
    const { users } = this.#scope
    return typeof idOrName === 'number' ? users.byId(idOrName) : users.byNameOrEmail(idOrName)
  }

  /** Makes an account for the site's own code: no throttle, no mail, and admin-only fields too. */
  create(account: NewAccount): Promise<Outcome<{ user: User }>> {
    return createAccount(this.#scope, account)
  }

  /** The account that this name or email and password open. It logs nobody on. */
  authenticate(nameOrEmail: string, password: string): Promise<User | undefined> {
    return authenticate(this.#scope, nameOrEmail, password)
  }

  /** Makes an account from a visitor's form and mails a verification link. */
  register(form: Registration): Promise<Outcome<{ user: User }>> {
    return register(this.#scope, form)
  }

  /** Saves a member's own form. `mailedTo` is a new address that was asked to confirm. */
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

  /** Whose live link this is and where it was mailed, without spending it. */
  async findLink(
    action: 'resetpw' | 'verify',
    token: string,
  ): Promise<{ user: User; email: string } | undefined> {
    const link = await openLink(this.#scope, action, token)
    return link && { user: link.user, email: link.email }
  }

  /** Spends a verification link. The password is not needed while logged on as that account. */
  confirmEmail(token: string, password: string): Promise<Outcome<{ user: User }>> {
    return confirmEmail(this.#scope, token, password)
  }

  /** Mails a new link to the address that awaits confirmation, if any, and returns that address. */
  resendConfirmation(user: User): Promise<string | undefined> {
    return resendConfirmation(this.#scope, user)
  }

  cancelEmailChange(user: User): Promise<void> {
    return cancelEmailChange(this.#scope, user)
  }
}
