import type { User } from '../../accounts/users/user.ts'
import { Accounts } from '../../api/accounts.ts'
import type { ApiScope } from '../../api/scope.ts'
import { scopeForOwnCode } from '../../api/site-api.ts'
import { openForScript } from '../../portal/open-site.ts'
import type { Settings } from '../../settings.ts'
import type { Outcome } from '../../shared/outcome.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { readSetup, type SiteFlags } from '../site.ts'

export type CommandScope = ApiScope & { config: Settings }

/** An import is one transaction, and may take far longer than a page. */
const LONGEST_TRANSACTION_SECONDS = 3600

export async function withAccounts<T>(
  flags: SiteFlags,
  work: (accounts: Accounts, scope: CommandScope) => Promise<T>,
): Promise<T> {
  const setup = await readSetup(flags)
  const limits = { ...setup.config.limits, actionSeconds: LONGEST_TRANSACTION_SECONDS }
  const { services, close } = await openForScript({ ...setup, config: { ...setup.config, limits } })
  const scope = scopeForOwnCode(services)
  return work(new Accounts(scope), scope).finally(close)
}

export async function requireUser(accounts: Accounts, name: string): Promise<User> {
  const user = await accounts.find(name)
  if (user) return user
  throw new SetupError(
    `There is no account "${name}". "portico user list" shows those that there are.`,
  )
}

/** The result, or every failure on one line. */
export function orFail<Result>(outcome: Outcome<Result>): Result {
  if (outcome.ok) return outcome
  const lines = Object.entries(outcome.errors).map(
    ([field, messages]) =>
      `${field === 'form' || field === 'groups' ? '' : `${field}: `}${messages.join(' ')}`,
  )
  throw new SetupError(lines.join(' '))
}
