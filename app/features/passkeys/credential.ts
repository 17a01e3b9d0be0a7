import { eq, type SQL } from 'drizzle-orm'
import type { User } from '../../accounts/users/user.ts'
import type { CredentialKind } from '../credentials/scope.ts'
import type { PasskeyScope } from './scope.ts'
import { passkeysAreOn } from './settings.ts'
import { passkeys } from './tables.ts'

export function passkeyCredential({
  db,
  config,
  siteUrl,
}: Pick<PasskeyScope, 'db' | 'config' | 'siteUrl'>): CredentialKind {
  const of = ({ id }: User): SQL => eq(passkeys.userId, id)
  return {
    canLogOn: async (user) =>
      passkeysAreOn(config, siteUrl) && (await db.$count(passkeys, of(user))) > 0,
    removeAll: async (user) => (await db.delete(passkeys).where(of(user)).returning()).length,
  }
}
