import type { Outcome } from '../../shared/outcome.ts'
import { tryPassword, wrongPassword } from '../passwords/authenticate.ts'
import type { PasswordScope } from '../passwords/scope.ts'
import type { LogonScope } from './scope.ts'

/** Checks the caller's password again, which opens the sensitive actions for a while. */
export async function confirmPassword(
  scope: PasswordScope & LogonScope,
  password: string,
  code?: string,
): Promise<Outcome> {
  const { user, sessionId = 0 } = scope.caller
  if (!(await tryPassword(scope, user, password))) return wrongPassword(scope, 'current_password')
  const outcome = await scope.secondFactor.checkToConfirm(scope.caller, user, code)
  if (outcome.ok) await scope.sessions.confirm(sessionId)
  return outcome
}
