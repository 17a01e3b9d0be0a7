import type { HashScope } from '../../accounts/hashing/scope.ts'
import type { ThrottleScope } from '../../accounts/throttles/scope.ts'
import type { Mail } from '../../mail/outbox.ts'
import type { SiteNameSettings } from '../../shared/settings.ts'
import type { SourceScope } from '../../sources/scope.ts'
import type { PasswordSettings } from './settings.ts'

export type PasswordScope = SourceScope &
  HashScope &
  ThrottleScope & { mail: Mail; config: PasswordSettings & SiteNameSettings }
