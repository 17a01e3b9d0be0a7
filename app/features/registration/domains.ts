import { domainToASCII } from 'node:url'
import { checkEmailForm } from '../../accounts/users/names.ts'
import type { Translating } from '../../shared/languages/phrase.ts'
import type { RegistrationSettings } from './settings.ts'

export function verifiesFirst({
  config: { registration },
}: {
  config: RegistrationSettings
}): boolean {
  return registration.mode === 'verify' || registration.emailDomains.length > 0
}

/** For an address that must confirm first. It is held to the site's domains, and nobody is told whether it is known. */
export function checkEmailToConfirm(
  scope: Translating & { config: RegistrationSettings },
  email: string,
): string[] {
  const { emailDomains } = scope.config.registration
  const ofForm = checkEmailForm(scope, email)
  if (ofForm.length > 0 || emailDomains.length === 0) return ofForm
  // Compared as DNS sees them: folding would take straße.example for strasse.example.
  const domain = domainToASCII(email.slice(email.indexOf('@') + 1))
  if (emailDomains.some((each) => domainToASCII(each) === domain)) return []
  return [scope.caller.t('Use an address at {domains}.', { domains: emailDomains.join(', ') })]
}
