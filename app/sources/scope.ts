import type { Hasher } from '../accounts/hashing/hasher.ts'
import type { LinkStore } from '../accounts/links/store.ts'
import type { SessionScope } from '../accounts/sessions/scope.ts'
import type { HookScope } from '../accounts/users/hooks.ts'
import type { UserScope } from '../accounts/users/scope.ts'
import type { Uses } from '../shared/services.ts'
import type { Source, SourceTools } from './source.ts'

export type SourceScope = UserScope &
  SessionScope &
  HookScope &
  SourceTools &
  Uses<'clock' | 'log'> & {
    hasher: Hasher
    links: LinkStore
    config: { sources: readonly Source[] }
  }
