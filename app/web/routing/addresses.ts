import { passes } from '../../access/visit.ts'
import { CALLBACK_PATH } from '../../features/providers/oidc-client.ts'
import { isActionName } from '../../shared/files/class-files.ts'
import { didYouMean, SetupError } from '../../shared/setup-error.ts'
import { type Query, withQuery } from '../../shared/site-url.ts'
import type { Context } from '../context.ts'
import { HttpError } from '../http-errors.ts'

const LOGON_ACTIONS = [
  'logon',
  'logon/code',
  'logon/link',
  'logon/passkey',
  'logon/provider',
  'logon/return',
  'logoff',
  'confirm',
  'account/unimpersonate',
]
/** It travels in a response's headers, of which a proxy takes only a few kilobytes. */
const LONGEST_NEXT = 2000

/** The address of an action, given by name. A path or a URL stands for itself. */
export function addressOf({ services }: Context, target?: string, given?: Query): string {
  const next = given?.next
  const isTooLong =
    typeof next === 'string' && encodeURIComponent(next.toWellFormed()).length > LONGEST_NEXT
  const query = isTooLong ? { ...given, next: undefined } : given
  const { siteUrl, routes, isDevelopment } = services
  if (target && /^(\/|https?:\/\/)/.test(target)) return withQuery(target, query)
  if (target && isDevelopment && !routes.has(target)) {
    throw new SetupError(`There is no action "${target}".${didYouMean(target, routes.names)}`)
  }
  return siteUrl.action(target, query)
}

/** Text can come from a request, so only a `URL` object may lead out of the site. */
export function redirectAddress(context: Context, target?: string | URL, query?: Query): string {
  if (target instanceof URL) return withQuery(target.href, query)
  if (!target || isActionName(target)) return addressOf(context, target, query)
  const local = context.services.siteUrl.local(target)
  if (local) return withQuery(local, query)
  throw new HttpError(400, `"${target}" is not in this site. To leave it, redirect to a new URL().`)
}

/** This page's own address. After a forward, that is the action whose page it is. */
export function currentAddress({ request, services }: Context): string {
  if (!request.forwardedFrom) return services.siteUrl.forQuery(request.search)
  const query = new URLSearchParams(request.search)
  query.set('action', request.action)
  return services.siteUrl.forQuery(`?${query}`)
}

export function destination(
  context: Context,
  which: 'afterLogoff' | 'refused',
  query?: Query,
): string {
  return addressOf(context, context.services.config.destinations[which], query)
}

/** `given` as a place to go on to. A page that would undo or repeat the logon stands for its own `next`. */
export function nextOf(context: Context, given: string | null): string | undefined {
  const { siteUrl, routes } = context.services
  const local = siteUrl.local(given ?? undefined)
  if (!local) return undefined
  const url = new URL(local, siteUrl.href)
  if (siteUrl.below(url.pathname).startsWith(CALLBACK_PATH)) return undefined
  const action = siteUrl.actionAt(url)
  const isLogon = action !== undefined && LOGON_ACTIONS.includes(action || routes.defaultName)
  return isLogon ? nextOf(context, url.searchParams.get('next')) : local
}

/** Where this request's `next` leads, or else the user's landing page. */
export function onward(context: Context): string {
  const { siteUrl, config } = context.services
  const next = nextOf(context, context.input.get('next'))
  if (next) return next
  if (context.user.isAnonymous) return siteUrl.action()
  const { landing, afterLogon } = config.destinations
  return addressOf(
    context,
    landing.find(({ when }) => passes(when, context.gateCheck()))?.to ?? afterLogon,
  )
}

/** The query that brings someone back here after a detour. The front page is no deep link. */
export function wayBack({ request, services: { routes, siteUrl } }: Context): Query {
  const canBeOpened = request.isSafe || routes.find(request.action)?.script
  const back = canBeOpened
    ? request.search && siteUrl.forQuery(request.search)
    : request.headers.get('referer')
  return { next: siteUrl.local(back ?? undefined) }
}
