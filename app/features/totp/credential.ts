import { eq } from 'drizzle-orm'
import type { CredentialKind } from '../credentials/scope.ts'
import type { TotpScope } from './scope.ts'
import { totpSecrets } from './tables.ts'

export function totpCredential({ db, users }: Pick<TotpScope, 'db' | 'users'>): CredentialKind {
  return {
    async removeAll({ id }) {
      await users.update(id, { hasTotp: false })
      return (await db.delete(totpSecrets).where(eq(totpSecrets.userId, id)).returning()).length
    },
  }
}
