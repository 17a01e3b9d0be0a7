import type { GroupScope } from '../../accounts/groups/scope.ts'
import type { UsernameSettings } from '../../accounts/users/settings.ts'
import type { Mail } from '../../mail/outbox.ts'
import type { Uses } from '../../shared/services.ts'
import type { SourceScope } from '../../sources/scope.ts'
import type { SecondFactor } from '../logon/scope.ts'
import type { RegistrationScope } from '../registration/scope.ts'

export type UpdateScope = GroupScope &
  SourceScope &
  Uses<'languages'> & { mail: Mail; config: UsernameSettings }

export type ProfileScope = UpdateScope & RegistrationScope & { secondFactor: SecondFactor }
