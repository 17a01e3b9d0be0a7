import type { Caller } from './caller.ts'
import { refuse } from './transact.ts'
import type { User } from './user.ts'

type AccountHookName = 'register' | 'logon' | 'logoff' | 'passwordChange' | 'delete' | 'export'
type HookName = AccountHookName | `team${'Create' | 'Join' | 'RoleChange' | 'Leave' | 'Delete'}`

/** The site's hooks. They come ready to call, because each gets the account API, which in turn runs them. */
export type BoundHooks = Partial<
  Record<HookName, (user: User, caller: Caller, more?: object) => unknown>
>

export interface HookScope {
  caller: Caller
  hooks: BoundHooks
}

/** Call it inside `transact`. */
export async function runHook(
  { hooks, caller }: HookScope,
  name: Exclude<HookName, 'export'>,
  user: User,
  more?: object,
): Promise<void> {
  const veto = await hooks[name]?.(user, caller, more)
  if (typeof veto === 'string') refuse('form', caller.t(veto))
}
