import type { Uses } from '../../shared/services.ts'
import type { Caller } from '../users/caller.ts'
import type { ThrottleSettings } from './settings.ts'
import type { ThrottleStore } from './store.ts'

export type ThrottleScope = Uses<'keyring'> & {
  caller: Caller
  throttles: ThrottleStore
  config: ThrottleSettings
}
