import type { GroupScope } from '../accounts/groups/scope.ts'
import type { HashScope } from '../accounts/hashing/scope.ts'
import type { HashSettings } from '../accounts/hashing/settings.ts'
import type { LinkScope } from '../accounts/links/scope.ts'
import type { SessionScope } from '../accounts/sessions/scope.ts'
import type { HookScope } from '../accounts/users/hooks.ts'
import type { FieldScope } from '../fields/check.ts'
import type { Uses } from '../shared/services.ts'

export type ImportScope = GroupScope &
  LinkScope &
  HookScope &
  HashScope &
  FieldScope &
  SessionScope &
  Uses<'clock' | 'keyring'> & { config: HashSettings }
