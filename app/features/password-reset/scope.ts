import type { LinkScope } from '../../accounts/links/scope.ts'
import type { ThrottleScope } from '../../accounts/throttles/scope.ts'
import type { SourceScope } from '../../sources/scope.ts'
import type { CredentialScope } from '../credentials/scope.ts'
import type { PasswordScope } from '../passwords/scope.ts'
import type { InvitationScope } from '../registration/scope.ts'

export type ResetRequestScope = LinkScope & SourceScope & ThrottleScope

export type PasswordResetScope = ResetRequestScope &
  PasswordScope &
  CredentialScope &
  InvitationScope
