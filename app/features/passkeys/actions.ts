import type { FeatureActions } from '../../shared/feature-actions.ts'
import type { SiteUrl } from '../../shared/site-url.ts'
import { type PasskeySettings, passkeysAreOn } from './settings.ts'

export function passkeyActions(config: PasskeySettings, siteUrl: SiteUrl): FeatureActions {
  return {
    isOn: passkeysAreOn(config, siteUrl),
    names: ['account/passkeys', 'logon/passkey'],
    companions: { 'account/security': ['account/passkeys'], 'account/passkeys': ['logon/passkey'] },
  }
}
