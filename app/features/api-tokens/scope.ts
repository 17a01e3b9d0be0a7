import type { ThrottleScope } from '../../accounts/throttles/scope.ts'
import type { Uses } from '../../shared/services.ts'
import type { CredentialScope } from '../credentials/scope.ts'
import type { ApiTokenSettings } from './settings.ts'

export type ApiTokenScope = CredentialScope &
  ThrottleScope &
  Uses<'clock'> & { config: ApiTokenSettings }
