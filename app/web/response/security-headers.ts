import type { SiteUrl } from '../../shared/site-url.ts'
import type { RoutingSettings } from '../routing/settings.ts'
import type { ResponseSettings } from './settings.ts'

/** Gives the headers of one response, with that response's nonce. */
export type SecurityHeaders = (nonce: string) => Record<string, string>

type Settings = ResponseSettings & RoutingSettings

// A setting cannot hold a comma, so this can only be the place of the nonce.
const NONCE = ','

const POLICY: Record<string, string[]> = {
  'default-src': ["'self'"],
  'script-src': ["'self'", NONCE],
  'style-src': ["'self'", NONCE],
  'img-src': ["'self'", 'data:'],
  'object-src': [],
  'base-uri': [],
  'form-action': ["'self'"],
  'frame-ancestors': [],
}

export function createSecurityHeaders(config: Settings, siteUrl: SiteUrl): SecurityHeaders {
  const policyParts = buildPolicy(config).split(NONCE)
  const fixed = {
    // A page may be a member's, or hold a token. Back after logoff must not bring it up again.
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
    // Not no-referrer, under which the site's own forms would send `Origin: null`.
    'referrer-policy': 'same-origin',
    ...(config.csp['frame-ancestors'] ? {} : { 'x-frame-options': 'DENY' }),
    ...(siteUrl.isHttps && {
      'cross-origin-opener-policy': 'same-origin',
      'strict-transport-security': `max-age=31536000${config.hstsSubdomains ? '; includeSubDomains' : ''}`,
    }),
  }
  return (nonce) => ({ 'content-security-policy': policyParts.join(`'nonce-${nonce}'`), ...fixed })
}

function buildPolicy({ csp, destinations }: Settings): string {
  // Browsers hold a form's redirect to form-action too.
  const outside = [
    destinations.afterLogon,
    destinations.afterLogoff,
    destinations.refused,
    ...destinations.landing.map(({ to }) => to),
  ].filter((target) => URL.canParse(target))
  const formTargets = [...(csp['form-action'] ?? []), ...outside.map((url) => new URL(url).origin)]
  const added: Settings['csp'] = { ...csp, 'form-action': formTargets }
  const directives = Object.keys({ ...POLICY, ...added }).map((name) => {
    const own = added[name] ?? []
    // A new *-src directive would otherwise take away the 'self' that it had from default-src.
    const base = POLICY[name] ?? (name.includes('-src') ? ["'self'"] : undefined)
    // Browsers ignore 'unsafe-inline' beside a nonce.
    const kept = base?.filter((source) => source !== NONCE || !own.includes("'unsafe-inline'"))
    const sources = [...(kept ?? []), ...own]
    return [name, ...(base && sources.length === 0 ? ["'none'"] : sources)].join(' ')
  })
  return directives.join('; ')
}
