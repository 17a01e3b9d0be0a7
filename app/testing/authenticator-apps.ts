import type { User } from '../accounts/users/user.ts'
import type { Accounts } from '../api/accounts.ts'
import type { Clock } from '../shared/clock.ts'
import { fold } from '../shared/fold.ts'

/** The phones of a test's users. */
export class AuthenticatorApps {
  readonly #secrets = new Map<string, string>()

  constructor(
    private readonly accounts: Accounts,
    private readonly clock: Clock,
  ) {}

  async setUp(user: User): Promise<void> {
    const { secret } = await this.accounts.totp.prepare(user)
    this.#secrets.set(fold(user.username), secret)
    const outcome = await this.accounts.totp.enable(user, secret, await this.codeOf(user.username))
    if (!outcome.ok)
      throw new Error(`Cannot give "${user}" an app: ${JSON.stringify(outcome.errors)}`)
  }

  async codeOf(username: string): Promise<string> {
    const secret = this.#secrets.get(fold(username))
    if (!secret) throw new Error(`"${username}" has no app. Pass { totp: true } to logon.`)
    const { TOTP } = await import('otpauth')
    return new TOTP({ secret }).generate({ timestamp: this.clock().getTime() })
  }
}
