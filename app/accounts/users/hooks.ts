import type { Caller } from './caller.ts'
import { refuse } from './transact.ts'
import type { User } from './user.ts'

export type HookName = 'register' | 'logon' | 'logoff' | 'passwordChange' | 'delete' | 'export'

/** The site's hooks. They come ready to call, because each gets the account API, which in turn runs them. */
export type BoundHooks = Partial<Record<HookName, (user: User, caller: Caller) => unknown>>

export interface HookScope {
  caller: Caller
  hooks: BoundHooks
}

/** Call it inside `transact`. */
export async function runHook(
  { hooks, caller }: HookScope,
  name: Exclude<HookName, 'export'>,
  user: User,
): Promise<void> {
  const veto = await hooks[name]?.(user, caller)
  if (typeof veto === 'string') refuse('form', caller.t(veto))
}
