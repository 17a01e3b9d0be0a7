import { eq, type SQL } from 'drizzle-orm'
import type { User } from '../../accounts/users/user.ts'
import type { CredentialKind } from '../credentials/scope.ts'
import type { ProviderScope } from './scope.ts'
import { issuerOf } from './settings.ts'
import { providerLinks } from './tables.ts'

export function providerCredential({
  db,
  config,
}: Pick<ProviderScope, 'db' | 'config'>): CredentialKind {
  const of = ({ id }: User): SQL => eq(providerLinks.userId, id)
  const issuers = Object.values(config.providers).map(issuerOf)
  return {
    async canLogOn(user) {
      const links = await db.select().from(providerLinks).where(of(user))
      return links.some(({ issuer }) => issuers.includes(issuer))
    },
    removeAll: async (user) => (await db.delete(providerLinks).where(of(user)).returning()).length,
  }
}
