import type { Visit } from '../../access/visit.ts'
import type { AuditScope } from '../../accounts/audit/scope.ts'
import type { LinkSettings } from '../../accounts/links/settings.ts'
import type { ThrottleScope } from '../../accounts/throttles/scope.ts'
import type { HookScope } from '../../accounts/users/hooks.ts'
import type { UserScope } from '../../accounts/users/scope.ts'
import type { Mail } from '../../mail/outbox.ts'
import type { Uses } from '../../shared/services.ts'
import type { TeamSettings } from './settings.ts'

export type MembershipScope = UserScope &
  AuditScope &
  HookScope & { config: TeamSettings; mail: Mail }

export type TeamScope = MembershipScope &
  ThrottleScope &
  Uses<'clock'> & {
    config: LinkSettings
    /** A new question for gates. A command or a script has none. */
    visit?(): Visit
  }
