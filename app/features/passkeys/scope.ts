import type { LinkStore } from '../../accounts/links/store.ts'
import type { ThrottleScope } from '../../accounts/throttles/scope.ts'
import type { Uses } from '../../shared/services.ts'
import type { SiteNameSettings } from '../../shared/settings.ts'
import type { CredentialScope } from '../credentials/scope.ts'
import type { PasskeySettings } from './settings.ts'

export type PasskeyScope = CredentialScope &
  ThrottleScope &
  Uses<'clock' | 'log' | 'siteUrl'> & {
    links: LinkStore
    config: PasskeySettings & SiteNameSettings
  }
