import type { ClientAuth, Configuration, ServerMetadata } from 'openid-client'
import { z } from 'zod'
import { HOUR } from '../../shared/clock.ts'
import { randomToken } from '../../shared/secrets/tokens.ts'
import type { SiteUrl } from '../../shared/site-url.ts'
import { isClientRefused } from './oidc-errors.ts'
import type { Provider } from './settings.ts'

/** A redirect URI is this and the provider's name. It is a path, as some providers refuse a query. */
export const CALLBACK_PATH = '/oidc/'

const TIMEOUT_SECONDS = 8

/** The three secrets of one logon at a provider, which only this site and this browser share. */
export const checksSchema = z.object({ state: z.string(), nonce: z.string(), verifier: z.string() })
type Checks = z.infer<typeof checksSchema>

const claim = z
  .string()
  .max(255)
  .regex(/^[^\p{Cc}\p{Cs}]+$/u)
const claimsSchema = z.object({
  sub: claim,
  email: claim.optional().catch(undefined),
  // Some providers send the word.
  email_verified: z.literal([true, 'true', 'True']).optional().catch(undefined),
  preferred_username: claim.optional().catch(undefined),
  name: claim.optional().catch(undefined),
})
export type Claims = z.infer<typeof claimsSchema>

type AuthMethod = NonNullable<Provider['authMethod']>

const library = (): Promise<typeof import('openid-client')> => import('openid-client')

/** Speaks OpenID Connect: the code flow, with PKCE, state and nonce. A fault is thrown. */
export class OidcClient {
  readonly #discovered = new Map<Provider, { configuration: Configuration; untilMs: number }>()
  readonly #methods = new Map<Provider, AuthMethod>()

  constructor(private readonly siteUrl: SiteUrl) {}

  async start(name: string, provider: Provider): Promise<{ url: URL; checks: Checks }> {
    const { buildAuthorizationUrl, calculatePKCECodeChallenge } = await library()
    const checks = { state: randomToken(), nonce: randomToken(), verifier: randomToken() }
    const configuration = await this.#discover(provider)
    const url = buildAuthorizationUrl(configuration, {
      redirect_uri: this.#redirectUri(name),
      scope: scopeFor(configuration),
      state: checks.state,
      nonce: checks.nonce,
      code_challenge: await calculatePKCECodeChallenge(checks.verifier),
      code_challenge_method: 'S256',
    })
    return { url, checks }
  }

  async finish(
    name: string,
    provider: Provider,
    answer: URLSearchParams,
    { state, nonce, verifier }: Checks,
  ): Promise<Claims> {
    const { authorizationCodeGrant } = await library()
    const configuration = await this.#discover(provider)
    const exchange = (): ReturnType<typeof authorizationCodeGrant> =>
      authorizationCodeGrant(configuration, new URL(`${this.#redirectUri(name)}?${answer}`), {
        expectedState: state,
        expectedNonce: nonce,
        pkceCodeVerifier: verifier,
      })
    const tried = this.#methodOf(provider, configuration.serverMetadata())
    const tokens = await exchange().catch((error: unknown) => {
      if (provider.authMethod || !isClientRefused(error)) throw error
      // A provider lists what it can do, and not which of those this client is registered for.
      this.#methods.set(provider, tried === 'post' ? 'basic' : 'post')
      return exchange()
    })
    return withUserInfo(claimsSchema.parse(tokens.claims()), configuration, tokens.access_token)
  }

  /** The form comes first, as providers disagree on how a header's secret is encoded. */
  #methodOf(provider: Provider, server: ServerMetadata): AuthMethod {
    const listsPost = server.token_endpoint_auth_methods_supported?.includes('client_secret_post')
    return provider.authMethod ?? this.#methods.get(provider) ?? (listsPost ? 'post' : 'basic')
  }

  #redirectUri(name: string): string {
    return this.siteUrl.origin + this.siteUrl.prefix + CALLBACK_PATH + name
  }

  /** At first use, so that a provider that is down never stops the site's start. */
  async #discover(provider: Provider): Promise<Configuration> {
    const known = this.#discovered.get(provider)
    if (known && known.untilMs > Date.now()) return known.configuration
    const client = await library()
    const { clientId, clientSecret } = provider
    const authenticate: ClientAuth = (server, ...request) =>
      (this.#methodOf(provider, server) === 'post'
        ? client.ClientSecretPost
        : client.ClientSecretBasic)(clientSecret)(server, ...request)
    const issuer = new URL(provider.issuer)
    const configuration = await client.discovery(issuer, clientId, undefined, authenticate, {
      timeout: TIMEOUT_SECONDS,
      execute: [
        // Without it, the library trusts TLS and leaves the ID token's signature unchecked.
        client.enableNonRepudiationChecks,
        ...(issuer.protocol === 'http:' ? [client.allowInsecureRequests] : []),
      ],
    })
    this.#discovered.set(provider, { configuration, untilMs: Date.now() + HOUR * 1000 })
    return configuration
  }
}

/** Some providers refuse a scope that they do not know. */
function scopeFor(configuration: Configuration): string {
  const known = configuration.serverMetadata().scopes_supported
  return ['openid', ...['email', 'profile'].filter((name) => known?.includes(name) ?? true)].join(
    ' ',
  )
}

/** Some say only there what the address is, or that it is confirmed. A logon does not depend on it. */
async function withUserInfo(
  claims: Claims,
  configuration: Configuration,
  accessToken: string,
): Promise<Claims> {
  if ((claims.email && claims.email_verified) || !configuration.serverMetadata().userinfo_endpoint)
    return claims
  const { fetchUserInfo } = await library()
  const answer = await fetchUserInfo(configuration, accessToken, claims.sub).catch(() => undefined)
  const more = claimsSchema.safeParse(answer).data
  // Its word on an address is about the address that it gives itself.
  return more?.email ? { ...claims, ...more } : { ...more, ...claims, email_verified: undefined }
}
