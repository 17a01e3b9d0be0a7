import { and, eq } from 'drizzle-orm'
import { z } from 'zod'
import { refuse } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import { MINUTE } from '../../shared/clock.ts'
import type { Uses } from '../../shared/services.ts'
import type { ProviderScope } from './scope.ts'
import { providerLinks } from './tables.ts'

const PROOF_SECONDS = 30 * MINUTE

export const identitySchema = z.object({
  label: z.string(),
  issuer: z.string(),
  subject: z.string(),
  knownAs: z.string(),
  username: z.string(),
  email: z.string(),
  emailVerified: z.boolean(),
})

/** Somebody whom a provider has vouched for. Only `issuer` and `subject` say who. */
export type ProviderIdentity = z.infer<typeof identitySchema>

export async function linkedUser(
  { db, users }: Pick<ProviderScope, 'db' | 'users'>,
  { issuer, subject }: ProviderIdentity,
): Promise<User | undefined> {
  const [row] = await db
    .select()
    .from(providerLinks)
    .where(and(eq(providerLinks.issuer, issuer), eq(providerLinks.subject, subject)))
  return row && users.byId(row.userId)
}

/** Call it inside `transact`. */
export async function storeLink(
  { db, clock, caller }: Pick<ProviderScope, 'caller' | 'clock' | 'db'>,
  user: User,
  { issuer, subject, knownAs, label }: ProviderIdentity,
): Promise<void> {
  const stored = await db
    .insert(providerLinks)
    .values({ issuer, subject, knownAs, userId: user.id, createdAt: clock() })
    .onConflictDoNothing()
    .returning()
  if (stored.length === 0)
    refuse('form', caller.t('That {provider} account is linked already.', { provider: label }))
}

/** Carries an identity from the provider's answer to the register form. */
export function sealProof(
  { keyring, clock }: Uses<'clock' | 'keyring'>,
  identity: ProviderIdentity,
): string {
  return keyring.sealUntil('provider proof', identity, clock(), PROOF_SECONDS)
}

export function openProof(
  { keyring, clock }: Uses<'clock' | 'keyring'>,
  proof: string,
): ProviderIdentity | undefined {
  return identitySchema.safeParse(keyring.unsealAt('provider proof', proof, clock())).data
}

/** Whether the caller has just come back from the provider as this very user. */
export function isProven(
  scope: Pick<ProviderScope, 'caller' | 'clock' | 'keyring'>,
  { issuer, subject }: ProviderIdentity,
): boolean {
  const proven = openProof(scope, scope.caller.providerProof ?? '')
  return proven?.issuer === issuer && proven.subject === subject
}
