import type { GroupScope } from '../accounts/groups/scope.ts'
import type { HashScope } from '../accounts/hashing/scope.ts'
import type { HashSettings } from '../accounts/hashing/settings.ts'
import type { LinkScope } from '../accounts/links/scope.ts'
import type { HookScope } from '../accounts/users/hooks.ts'
import type { FieldScope } from '../fields/check.ts'
import type { Uses } from '../shared/services.ts'

export type ImportScope = GroupScope &
  LinkScope &
  HookScope &
  HashScope &
  FieldScope &
  Uses<'clock'> & { config: HashSettings }
