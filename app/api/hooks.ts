import type { Caller } from '../accounts/users/caller.ts'
import type { BoundHooks } from '../accounts/users/hooks.ts'
import type { User } from '../accounts/users/user.ts'
import type { Team } from '../features/teams/store.ts'
import { callable, type SettingsOf, section } from '../shared/setting-parts.ts'
import { runToEnd } from '../shared/unawaited.ts'
import type { ApiScope } from './scope.ts'
import { servicesOf } from './services-of.ts'
import { apiFor, type SiteApi } from './site-api.ts'

/** What a hook is given. Its `db`, `accounts`, `audit` and `mail` work in the change's transaction. */
export interface HookEvent extends SiteApi {
  /** The account concerned. */
  user: User
  /** Who is doing it: the anonymous user for a visitor, a command or a script. */
  actor: User
  address: string
}

/** Returning a message vetoes the change, and rolls back the hook's own writes with it. */
export type Hook<More = unknown> = (
  event: HookEvent & More,
) => string | void | Promise<string | undefined> | Promise<void>

const hook = callable<Hook>().optional()
const teamHook = callable<Hook<{ team: Team }>>().optional()
const memberHook = callable<Hook<{ team: Team; role: string }>>().optional()

export const hookSettings = {
  hooks: section({
    /** For every new account, however it is made, once it has its id. */
    register: hook,
    logon: hook,
    logoff: hook,
    /** For a change, a reset, or a password that is set for them. */
    passwordChange: hook,
    /** While the account and its rows are still there. */
    delete: hook,
    /** Returns what the site holds about a member, for their download. */
    export: callable<(event: HookEvent) => unknown>().optional(),
    /** Before its first owner joins it. */
    teamCreate: teamHook,
    teamJoin: memberHook,
    teamRoleChange: memberHook,
    /** For leaving, a removal, and a deleted account. */
    teamLeave: memberHook,
    /** While the team, its members and its rows are still there. */
    teamDelete: teamHook,
  }).default({}),
}

export function bindHooks(
  { hooks }: SettingsOf<typeof hookSettings>,
  scopeOf: (caller: Caller) => ApiScope,
): BoundHooks {
  const eventOf = (user: User, caller: Caller): HookEvent => ({
    ...apiFor(scopeOf(caller)),
    user,
    actor: caller.impersonator ?? caller.user,
    address: caller.address,
  })
  const bound = Object.entries(hooks).map(([name, hook]) => [
    name,
    hook &&
      ((user: User, caller: Caller, more?: object) => {
        const event = { ...eventOf(user, caller), ...more }
        return runToEnd(servicesOf(event).log, event, () => Reflect.apply(hook, undefined, [event]))
      }),
  ])
  return Object.fromEntries(bound)
}
