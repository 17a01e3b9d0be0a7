import { type Finding, warnIf } from '../../shared/finding.ts'
import type { PasswordSettings } from './settings.ts'

export function passwordWarnings({ passwords }: PasswordSettings): Finding[] {
  return warnIf(
    passwords.minLength < 8,
    'Very short passwords are allowed.',
    'Raise passwords.minLength to 12.',
  )
}
