// The two WebAuthn ceremonies. Each rests on a challenge that is stored, and works once.

import { hash } from 'node:crypto'
import type { WebAuthnCredential } from '@simplewebauthn/server'
import { z } from 'zod'
import { startCounters } from '../../accounts/throttles/counters.ts'
import type { User } from '../../accounts/users/user.ts'
import { MINUTE } from '../../shared/clock.ts'
import type { Uses } from '../../shared/services.ts'
import type { PasskeyScope } from './scope.ts'
import type { passkeys } from './tables.ts'

const CHALLENGE_SECONDS = 5 * MINUTE

/** Several times an answer with a chain of certificates. */
const LONGEST_ANSWER = 32_000

const encoded = z.base64url()
const envelope = z.object({
  // The longest that WebAuthn allows.
  id: encoded.max(1364),
  rawId: encoded,
  type: z.literal('public-key'),
  clientExtensionResults: z.object({}),
})
const transports = z
  .array(z.string().regex(/^[a-z-]{1,20}$/))
  .max(10)
  .catch([])
const madeSchema = envelope.extend({
  response: z.object({ clientDataJSON: encoded, attestationObject: encoded, transports }),
})
const signedSchema = envelope.extend({
  response: z.object({ clientDataJSON: encoded, authenticatorData: encoded, signature: encoded }),
})

export type Signed = z.infer<typeof signedSchema>

type Created = Pick<
  typeof passkeys.$inferSelect,
  'credentialId' | 'publicKey' | 'counter' | 'transports' | 'aaguid'
>

const library = (): Promise<typeof import('@simplewebauthn/server')> =>
  import('@simplewebauthn/server')

export async function optionsToCreate(
  scope: PasskeyScope,
  user: User,
  held: string[],
): Promise<object> {
  const { config, siteUrl } = scope
  return (await library()).generateRegistrationOptions({
    rpName: config.name,
    rpID: siteUrl.hostname,
    userName: user.username,
    userDisplayName: user.username,
    // Two portals on one host must not replace each other's passkeys.
    userID: new Uint8Array(hash('sha256', `${siteUrl.fingerprint} ${user.id}`, 'buffer')),
    challenge: await newChallenge(scope, user.id),
    timeout: CHALLENGE_SECONDS * 1000,
    excludeCredentials: held.map((id) => ({ id })),
    authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
  })
}

/** They name no account, and so reveal none. */
export async function optionsToSign(scope: PasskeyScope): Promise<object> {
  return (await library()).generateAuthenticationOptions({
    rpID: scope.siteUrl.hostname,
    challenge: await newChallenge(scope, null),
    timeout: CHALLENGE_SECONDS * 1000,
    userVerification: 'required',
  })
}

export async function verifyCreated(
  scope: Pick<PasskeyScope, 'links' | 'log' | 'siteUrl'>,
  user: User,
  json: string,
): Promise<Created | undefined> {
  const made = parse(madeSchema, json)
  const expected = made && (await expectations(scope, user.id, made))
  if (!made || !expected) return undefined
  const { verifyRegistrationResponse } = await library()
  const { transports, ...answer } = made.response
  const result = await withoutAttestation(answer.attestationObject)
    .then((attestationObject) =>
      verifyRegistrationResponse({
        response: { ...made, response: { ...answer, attestationObject } },
        ...expected,
      }),
    )
    .catch(noting(scope))
  if (result?.registrationInfo?.credential.id !== made.id) return undefined
  const { credential, aaguid } = result.registrationInfo
  const publicKey = Buffer.from(credential.publicKey).toString('base64url')
  return { credentialId: credential.id, publicKey, counter: credential.counter, transports, aaguid }
}

/** None is asked for. To check one, the library would fetch addresses from the sender's certificates. */
async function withoutAttestation(encoded: string): Promise<string> {
  const { decodeAttestationObject, isoCBOR } = await import('@simplewebauthn/server/helpers')
  const authData = decodeAttestationObject(new Uint8Array(Buffer.from(encoded, 'base64url'))).get(
    'authData',
  )
  const bare = new Map<string, Parameters<typeof isoCBOR.encode>[0]>([
    ['fmt', 'none'],
    ['attStmt', new Map()],
    ['authData', authData],
  ])
  return Buffer.from(isoCBOR.encode(bare)).toString('base64url')
}

export function parseSigned(json: string): Signed | undefined {
  return parse(signedSchema, json)
}

/** Returns the authenticator's new counter. */
export async function verifySigned(
  scope: Pick<PasskeyScope, 'links' | 'log' | 'siteUrl'>,
  response: Signed,
  credential: WebAuthnCredential,
): Promise<number | undefined> {
  const expected = await expectations(scope, null, response)
  if (!expected) return undefined
  const { verifyAuthenticationResponse } = await library()
  const result = await verifyAuthenticationResponse({ response, credential, ...expected }).catch(
    noting(scope),
  )
  return result?.verified ? result.authenticationInfo.newCounter : undefined
}

async function newChallenge(
  scope: Pick<PasskeyScope, 'caller' | 'config' | 'links' | 'throttles'>,
  userId: number | null,
): Promise<Uint8Array<ArrayBuffer>> {
  await scope.throttles.count(startCounters(scope))
  const token = await scope.links.issue({ purpose: 'passkey', userId }, CHALLENGE_SECONDS)
  return new Uint8Array(Buffer.from(token, 'base64url'))
}

/** Spends the challenge that the answer names. Many passkeys keep no counter, so only this stops a replay. */
async function expectations(
  { links, siteUrl }: Pick<PasskeyScope, 'links' | 'siteUrl'>,
  userId: number | null,
  { response }: { response: { clientDataJSON: string } },
): Promise<
  { expectedChallenge: string; expectedOrigin: string; expectedRPID: string } | undefined
> {
  const clientData = Buffer.from(response.clientDataJSON, 'base64url').toString()
  const challenge = parse(z.object({ challenge: z.string() }), clientData)?.challenge ?? ''
  const link = await links.find(challenge, ['passkey'])
  if (link?.userId !== userId || !(await links.take(link))) return undefined
  return {
    expectedChallenge: challenge,
    expectedOrigin: siteUrl.origin,
    expectedRPID: siteUrl.hostname,
  }
}

function parse<Value>(schema: z.ZodType<Value>, json: string): Value | undefined {
  if (json.length > LONGEST_ANSWER) return undefined
  try {
    return schema.parse(JSON.parse(json))
  } catch {
    return undefined
  }
}

/** The library refuses by throwing. Its reason is what tells an operator of a wrong `SITE_URL`. */
function noting({ log }: Uses<'log'>): (error: unknown) => undefined {
  return (error) => void log.warn({ reason: String(error).slice(0, 300) }, 'A passkey was refused')
}
