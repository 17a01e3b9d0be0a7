import type { FeatureActions } from '../../shared/feature-actions.ts'
import type { LogonLinkSettings } from './settings.ts'

export function logonLinkActions({ logonLinks }: LogonLinkSettings): FeatureActions {
  return {
    isOn: logonLinks,
    names: ['logon/link'],
    companions: { logon: ['logon/link'], 'logon/link': ['resetpw'] },
  }
}
