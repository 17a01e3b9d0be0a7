import type { ThrottleScope } from '../../accounts/throttles/scope.ts'
import type { Uses } from '../../shared/services.ts'
import type { CredentialScope } from '../credentials/scope.ts'
import type { OidcClient } from './oidc-client.ts'
import type { ProviderSettings } from './settings.ts'

export type ProviderScope = CredentialScope &
  ThrottleScope &
  Uses<'clock' | 'log'> & { oidc: OidcClient; config: ProviderSettings }
