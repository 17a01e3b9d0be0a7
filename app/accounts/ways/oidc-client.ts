import type { ClientAuth, Configuration } from 'openid-client'
import { z } from 'zod'
import type { Provider } from '../../config/settings.ts'
import type { SiteUrl } from '../../config/site-url.ts'
import { HOUR } from '../../runtime/clock.ts'
import { randomToken } from '../../secrets/tokens.ts'

/** A redirect URI is this and the provider's name. It is a path, as some providers refuse a query. */
export const CALLBACK_PATH = '/oidc/'

const TIMEOUT_SECONDS = 8

/** The three secrets of one trip to a provider, which only this site and this browser share. */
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
  email_verified: z.literal([true, 'true']).optional().catch(undefined),
  preferred_username: claim.optional().catch(undefined),
  name: claim.optional().catch(undefined),
})
export type Claims = z.infer<typeof claimsSchema>

const library = (): Promise<typeof import('openid-client')> => import('openid-client')

/** Speaks OpenID Connect: the code flow, with PKCE, state and nonce. A fault is thrown. */
export class OidcClient {
  readonly #discovered = new Map<Provider, { configuration: Configuration; untilMs: number }>()

  constructor(private readonly siteUrl: SiteUrl) {}

  async start(name: string, provider: Provider): Promise<{ url: URL; checks: Checks }> {
    const { buildAuthorizationUrl, calculatePKCECodeChallenge } = await library()
    const checks = { state: randomToken(), nonce: randomToken(), verifier: randomToken() }
    const url = buildAuthorizationUrl(await this.#discover(provider), {
      redirect_uri: this.#redirectUri(name),
      scope: 'openid email profile',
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
    const { authorizationCodeGrant, fetchUserInfo } = await library()
    const configuration = await this.#discover(provider)
    const tokens = await authorizationCodeGrant(
      configuration,
      new URL(`${this.#redirectUri(name)}?${answer}`),
      { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier },
    )
    const claims = claimsSchema.parse(tokens.claims())
    if (claims.email || !configuration.serverMetadata().userinfo_endpoint) return claims
    return claimsSchema.parse(await fetchUserInfo(configuration, tokens.access_token, claims.sub))
  }

  #redirectUri(name: string): string {
    return this.siteUrl.origin + this.siteUrl.prefix + CALLBACK_PATH + name
  }

  /** At first use, so that a provider that is down never stops the site's start. */
  async #discover(provider: Provider): Promise<Configuration> {
    const known = this.#discovered.get(provider)
    if (known && known.untilMs > Date.now()) return known.configuration
    const client = await library()
    const { clientId = '', clientSecret } = provider
    // The form is preferred, as providers disagree on how a header's secret is encoded.
    const authenticate: ClientAuth = (server, ...request) =>
      (server.token_endpoint_auth_methods_supported?.includes('client_secret_post')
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
