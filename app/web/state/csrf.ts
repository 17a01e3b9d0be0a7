import { isMaskOf, mask } from '../../shared/secrets/masking.ts'
import { isToken, randomToken } from '../../shared/secrets/tokens.ts'
import type { Context } from '../context.ts'
import { HttpError } from '../http-errors.ts'
import { type CookieJar, LONGEST_COOKIE_SECONDS } from './cookies.ts'

export const TOKEN_FIELD = '_csrf'

/**
 * A token for this page's forms. It rests on a cookie of its own, so it outlives sessions. As in
 * Django and Rails it is masked afresh for each page, so that compression cannot give it away.
 */
export function issueToken({ cookies, request }: Context): string {
  let [secret] = secretsOf(cookies)
  if (!secret) {
    secret = randomToken()
    // Tabs that open together on a first visit each make one, so each gets a name of its own.
    cookies.set(`${cookies.nameOf('csrf')}_${request.id.slice(0, 4)}`, secret, {
      maxAge: LONGEST_COOKIE_SECONDS,
    })
  }
  return mask(secret)
}

export function checkToken({ cookies, request, input, t }: Context): void {
  const token = input.typed(TOKEN_FIELD)[0] ?? request.headers.get('x-csrf-token') ?? ''
  if (secretsOf(cookies).some((secret) => isMaskOf(token, secret))) return
  throw new HttpError(403, 'The CSRF token is missing or wrong. Open the form with form().', {
    explanation: t(
      'Nothing was saved. Allow cookies for this site, reload the form and try again.',
    ),
  })
}

/** Refuses what a browser says came from elsewhere, a sibling subdomain included. */
export function checkOrigin({ request, services, t }: Context): void {
  const origin = request.headers.get('origin')
  const site = request.headers.get('sec-fetch-site')
  const { siteUrl } = services
  const asReached = `${siteUrl.isHttps ? 'https' : 'http'}://${new URL(request.raw.url).host}`
  const isOwnSite = site === null || site === 'same-origin' || site === 'none'
  // A no-referrer policy makes a page's own forms say "null".
  const isOwnOrigin =
    origin === 'null' ? site === 'same-origin' : [null, siteUrl.origin, asReached].includes(origin)
  if (isOwnSite && isOwnOrigin) return
  throw new HttpError(
    403,
    `The form came from ${origin ?? site}, and SITE_URL is ${siteUrl.href}.`,
    {
      explanation: t('This form was sent from another site, so nothing was saved.'),
    },
  )
}

function secretsOf(cookies: CookieJar): string[] {
  return cookies.startingWith(cookies.nameOf('csrf')).filter(isToken)
}
