import { type Query, withQuery } from '../../config/site-url.ts'
import { didYouMean, SetupError } from '../../runtime/setup-error.ts'
import type { Context } from '../context.ts'
import { HttpError } from '../interruptions.ts'
import { isActionName } from './routes.ts'

/** The address of an action, given by name. A path or a URL stands for itself. */
export function addressOf({ services }: Context, target?: string, query?: Query): string {
  const { siteUrl, routes, isDevelopment } = services
  if (target && /^(\/|https?:\/\/)/.test(target)) return withQuery(target, query)
  if (target && isDevelopment && !routes.find(target)) {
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
  const path = services.siteUrl.action()
  if (!request.forwardedFrom) return path + request.search
  const query = new URLSearchParams(request.search)
  query.set('action', request.action)
  return `${path}?${query}`
}

export function destination(
  context: Context,
  which: 'afterLogon' | 'afterLogoff' | 'refused',
  query?: Query,
): string {
  const address = addressOf(context, context.services.config.destinations[which], query)
  return address.replace(/[^!-~]+/g, encodeURIComponent)
}

export function afterLogon(context: Context): string {
  const next = context.services.siteUrl.local(context.input.get('next'))
  return next ?? destination(context, 'afterLogon')
}

/** Where a refused visitor goes, with the way back in `next`. */
export function logonAndBack(context: Context): string {
  const { request, services } = context
  const canBeOpened = request.isSafe || services.routes.find(request.action)?.script
  const back = canBeOpened
    ? services.siteUrl.action() + request.search
    : request.headers.get('referer')
  return destination(context, 'refused', { next: services.siteUrl.local(back ?? undefined) })
}
