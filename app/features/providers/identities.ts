import { and, eq } from 'drizzle-orm'
import { z } from 'zod'
import { providerLinks } from '../../../db/schema.ts'
import type { User } from '../../accounts/users/user.ts'
import { MINUTE } from '../../shared/clock.ts'
import type { Scope } from '../../portal/services.ts'
import { refuse } from '../../accounts/users/transact.ts'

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
  { db, users }: Scope,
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
  { db, clock, caller }: Scope,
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
export function sealProof({ keyring, clock }: Scope, identity: ProviderIdentity): string {
  return keyring.sealUntil('provider proof', identity, clock(), PROOF_SECONDS)
}

export function openProof({ keyring, clock }: Scope, proof: string): ProviderIdentity | undefined {
  return identitySchema.safeParse(keyring.unsealAt('provider proof', proof, clock())).data
}

/** Whether the caller has just come back from the provider as this very user. */
export function isProven(scope: Scope, { issuer, subject }: ProviderIdentity): boolean {
  const proven = openProof(scope, scope.caller.providerProof ?? '')
  return proven?.issuer === issuer && proven.subject === subject
}
