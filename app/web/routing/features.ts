import type { Settings } from '../../settings.ts'
import type { SiteUrl } from '../../shared/site-url.ts'
import type { Route } from './routes.ts'

/** The built-in actions of the features that are switched off. A site then has no trace of them. */
export function actionsSwitchedOff(config: Settings, siteUrl: SiteUrl, all: Route[]): string[] {
  const takesTokens = all.some(({ script, control }) => script?.bearerAuth || control?.bearerAuth)
  const totp = config.totp !== false
  const passkeys = config.passkeys && siteUrl.allowsPasskeys
  const apiTokens = config.apiTokens === 'auto' ? takesTokens : config.apiTokens
  const features: [isOn: boolean, ...actions: string[]][] = [
    [totp, 'account/totp', 'logon/code'],
    [passkeys, 'account/passkeys', 'logon/passkey'],
    [apiTokens, 'account/tokens'],
    [totp || passkeys || apiTokens, 'account/security'],
    [
      Object.keys(config.providers).length > 0,
      'account/providers',
      'logon/provider',
      'logon/return',
    ],
    [config.logonLinks, 'logon/link'],
    [config.impersonation, 'admin/users/impersonate', 'account/unimpersonate'],
  ]
  return features.flatMap(([isOn, ...actions]) => (isOn ? [] : actions))
}
