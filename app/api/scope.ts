import type { Rules } from '../access/rules.ts'
import type { AuditApiScope } from '../accounts/audit/api.ts'
import type { User } from '../accounts/users/user.ts'
import type { StatusScope } from '../features/account-status/scope.ts'
import type { ApiTokenScope } from '../features/api-tokens/scope.ts'
import type { LogonScope } from '../features/logon/scope.ts'
import type { LogonSettings } from '../features/logon/settings.ts'
import type { LogonLinkScope } from '../features/logon-links/scope.ts'
import type { PasskeyScope } from '../features/passkeys/scope.ts'
import type { PasswordResetScope } from '../features/password-reset/scope.ts'
import type { ProfileScope } from '../features/profile/scope.ts'
import type { ProviderScope } from '../features/providers/scope.ts'
import type { TeamScope } from '../features/teams/scope.ts'
import type { TotpScope } from '../features/totp/scope.ts'
import type { ImportScope } from '../importing/scope.ts'
import type { SharedServices } from '../shared/services.ts'

/** The whole API needs what each of its parts does. */
export type ApiScope = ProfileScope &
  PasswordResetScope &
  StatusScope &
  LogonScope &
  LogonLinkScope &
  TotpScope &
  PasskeyScope &
  ProviderScope &
  ApiTokenScope &
  TeamScope &
  ImportScope &
  AuditApiScope &
  SharedServices & {
    rules: Rules
    config: LogonSettings
    /** By table, the rows of the site's models that an account owns. */
    ownedRows(user: User): Promise<Record<string, unknown[]> | undefined>
  }

/** A scope is these, and whoever is asking. */
export type ApiServices = Omit<ApiScope, 'caller'>
