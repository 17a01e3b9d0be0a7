import { z } from 'zod'
import { isLoopback } from '../../shared/networks.ts'
import {
  areDistinct,
  type Frozen,
  type SettingsOf,
  section,
  text,
} from '../../shared/setting-parts.ts'

/** It must be set. Its type lets it come straight from `process.env`. */
const fromEnvironment = z
  .custom<string | undefined>()
  .pipe(z.string('must be set').min(1, 'must be set'))

const provider = section({
  /** As people know it, for the buttons. */
  label: text,
  issuer: text.refine(isIssuer, 'must be an https URL such as https://accounts.google.com'),
  clientId: fromEnvironment,
  clientSecret: fromEnvironment,
  /** How the secret is sent: in a Basic header, or in the form. By default, the way that works. */
  authMethod: z.enum(['basic', 'post']).optional(),
})

export type Provider = Frozen<z.output<typeof provider>>

export const providerSettings = {
  /** OpenID Connect providers, each under a name for its redirect URI. */
  providers: z
    .record(z.string().regex(/^[\w-]+$/, 'must be letters, digits, _ and -'), provider)
    .refine(
      (all) => areDistinct(Object.values(all).map(({ issuer }) => issuer.replace(/\/$/, ''))),
      'must each have an issuer of its own',
    )
    .default({}),
}

export type ProviderSettings = SettingsOf<typeof providerSettings>

/** Links are kept by issuer, so a provider that is renamed keeps them and one that is replaced does not. */
export function issuerOf(provider: Provider): string {
  return new URL(provider.issuer).href
}

/** Plain http is for trying a provider on one's own machine. */
function isIssuer(given: string): boolean {
  // Links are kept under it, so it must have one spelling.
  if (!URL.canParse(given) || /\/\.well-known\/|[?#]/.test(given)) return false
  const { protocol, hostname } = new URL(given)
  return protocol === 'https:' || (protocol === 'http:' && isLoopback(hostname))
}
