import type { NewPassword } from '../checks/password.ts'
import { registrationCounters } from '../counters.ts'
import { tidy } from '../fold.ts'
import type { Outcome } from '../outcome.ts'
import type { Scope } from '../scope.ts'
import type { User } from '../user.ts'
import { createAccount } from './create.ts'
import { mailLink } from './mailed-links.ts'

export interface Registration extends NewPassword {
  username: string
  email: string
  fields?: Record<string, unknown>
}

export async function register(scope: Scope, form: Registration): Promise<Outcome<{ user: User }>> {
  await scope.throttles.count(registrationCounters(scope))
  const { username, email, password, confirmation, fields } = form
  return createAccount(
    scope,
    { username, email, password, confirmation, fields },
    { isOwnForm: true, alongside: (user) => mailLink(scope, 'verify', user, tidy(email)) },
  )
}
