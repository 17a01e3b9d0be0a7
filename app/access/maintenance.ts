import { type Finding, warnIf } from '../shared/finding.ts'
import { grantAll } from './rules.ts'
import type { AccessSettings } from './settings.ts'

export function accessWarnings({ rules }: AccessSettings): Finding[] {
  return warnIf(
    rules.includes(grantAll),
    'The rule grantAll allows whatever no rule denies.',
    'Replace it with rules that grant.',
  )
}
