import type { FeatureActions } from '../../shared/feature-actions.ts'
import type { ProviderSettings } from './settings.ts'

export function providerActions({ providers }: ProviderSettings): FeatureActions {
  return {
    isOn: Object.keys(providers).length > 0,
    names: ['account/providers', 'logon/provider', 'logon/return'],
    companions: {
      logon: ['logon/provider'],
      'logon/provider': ['logon/return'],
      profile: ['account/providers'],
      'account/providers': ['logon/return'],
    },
  }
}
