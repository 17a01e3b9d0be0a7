import type { User } from '../accounts/users/user.ts'
import type { Scope } from '../portal/services.ts'
import type { SiteApi } from './site-api.ts'
import { refuse } from '../accounts/users/transact.ts'

/** What a hook is given. Its `db`, `accounts`, `audit` and `mail` work in the change's transaction. */
export interface HookEvent extends SiteApi {
  /** The account concerned. */
  user: User
  /** Who is doing it: the anonymous user for a visitor, a command or a script. */
  actor: User
  address: string
}

/** Returning a message vetoes the change, and rolls back the hook's own writes with it. */
type Hook = (event: HookEvent) => string | void | Promise<string | undefined> | Promise<void>

export interface Hooks {
  /** For every new account, however it is made, once it has its id. */
  register?: Hook
  logon?: Hook
  logoff?: Hook
  /** For a change, a reset, or a password that is set for them. */
  passwordChange?: Hook
  /** While the account and its rows are still there. */
  delete?: Hook
  /** Returns what the site holds about a member, for their download. */
  export?: (event: HookEvent) => unknown
}

/** Call it inside `transact`. */
export async function runHook(
  scope: Scope,
  name: Exclude<keyof Hooks, 'export'>,
  user: User,
): Promise<void> {
  const veto = await scope.config.hooks[name]?.(hookEvent(scope, user))
  if (typeof veto === 'string') refuse('form', scope.caller.t(veto))
}

export function hookEvent(scope: Scope, user: User): HookEvent {
  const { impersonator, address } = scope.caller
  return { ...scope.apiFor(scope), user, actor: impersonator ?? scope.caller.user, address }
}
