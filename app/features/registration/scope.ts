import type { GroupScope } from '../../accounts/groups/scope.ts'
import type { LinkScope } from '../../accounts/links/scope.ts'
import type { ThrottleScope } from '../../accounts/throttles/scope.ts'
import type { UsernameSettings } from '../../accounts/users/settings.ts'
import type { MailSettings } from '../../mail/settings.ts'
import type { Uses } from '../../shared/services.ts'
import type { PasswordScope } from '../passwords/scope.ts'
import type { RegistrationSettings } from './settings.ts'

export type InvitationScope = GroupScope &
  LinkScope &
  ThrottleScope &
  Uses<'clock'> & { config: RegistrationSettings }

export type RegistrationScope = InvitationScope &
  PasswordScope & { config: UsernameSettings & MailSettings }
