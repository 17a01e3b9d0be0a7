import { eq } from 'drizzle-orm'
import type { Uses } from '../../shared/services.ts'
import type { CredentialKind } from '../credentials/scope.ts'
import { apiTokens } from './tables.ts'

export function apiTokenCredential({
  db,
}: Uses<'db'>): Required<Pick<CredentialKind, 'removeAll'>> {
  return {
    removeAll: async ({ id }) =>
      (await db.delete(apiTokens).where(eq(apiTokens.userId, id)).returning()).length,
  }
}
