import type { LinkStore } from '../../accounts/links/store.ts'
import type { SessionManager } from '../../accounts/sessions/sessions.ts'
import type { ThrottleScope } from '../../accounts/throttles/scope.ts'
import type { Uses } from '../../shared/services.ts'
import type { SiteNameSettings } from '../../shared/settings.ts'
import type { CredentialScope } from '../credentials/scope.ts'
import type { TotpSettings } from './settings.ts'

export type TotpScope = CredentialScope &
  ThrottleScope &
  Uses<'clock' | 'log'> & {
    sessions: SessionManager
    links: LinkStore
    config: TotpSettings & SiteNameSettings
  }
