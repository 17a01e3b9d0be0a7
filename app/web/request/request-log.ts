import { HOUR, secondsBetween } from '../../shared/clock.ts'
import type { Context, WebServices } from '../context.ts'

/** One line for each request. Never its query, headers or body: they hold tokens and passwords. */
export class RequestLog {
  #warnedAt = new Date(0)

  constructor(private readonly services: WebServices) {}

  record({ request, response, user }: Context): void {
    const { log, isDevelopment } = this.services
    const { id, method, action, startedAt } = request
    const { status, bytes } = response
    const ms = Math.round((performance.now() - request.startedMs) * 10) / 10
    const level = request.isForAction ? 'info' : 'debug'
    if (isDevelopment) log[level](`${method} ${action || request.path} ${status} ${ms} ms`)
    else log[level]({ id, method, action, user: user.id, status, bytes, ms }, 'request')

    if (request.isAddressInDoubt && secondsBetween(this.#warnedAt, startedAt) >= HOUR) {
      this.#warnedAt = startedAt
      log.warn(
        { peer: request.peer },
        'A forwarding header was ignored. If this peer is your proxy, add it to TRUSTED_PROXIES',
      )
    }
  }
}
