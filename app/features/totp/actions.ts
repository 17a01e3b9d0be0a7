import { ownDiversion } from '../../access/conditions.ts'
import type { Diversion } from '../../access/settings.ts'
import type { Gate } from '../../access/visit.ts'
import type { FeatureActions } from '../../shared/feature-actions.ts'
import { phrase } from '../../shared/languages/phrase.ts'
import type { TotpSettings } from './settings.ts'

const SETUP = 'account/totp'

export function totpActions({ totp }: TotpSettings): FeatureActions {
  return {
    isOn: totp !== false,
    names: [SETUP, 'logon/code'],
    companions: { 'account/security': [SETUP] },
    // Any action may log somebody on, and nobody must be locked out by a code that cannot be given.
    alwaysKept: ['logon/code', ...(totp !== false && totp.requiredFor ? [SETUP] : [])],
  }
}

/** No condition keeps a member from their new recovery codes, which are shown only once. */
export const TOTP_STAYS_OPEN = [SETUP]

export function totpDiversions({ totp }: TotpSettings): Diversion[] {
  if (totp === false || !totp.requiredFor) return []
  const message = phrase('Please set up an authenticator app to go on.')
  return [
    { ...ownDiversion(hasTotpIf(totp.requiredFor), SETUP, message), isConfirmedByLogon: true },
  ]
}

/** Only a plain `false` exempts, so a gate that is broken, such as an async one, exempts nobody. */
function hasTotpIf(isRequired: Gate): Gate {
  return (visit) => visit.user.hasTotp || isRequired(visit) === false
}
