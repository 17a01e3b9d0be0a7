import { HOUR, secondsBetween } from '../../runtime/clock.ts'
import type { Context } from '../context.ts'
import type { Services } from '../services.ts'

/** One line for each request. Never its query, headers or body: they hold tokens and passwords. */
export class RequestLog {
  #warnedAt = new Date(0)

  constructor(private readonly services: Services) {}

  record({ request, response, user }: Context): void {
    const { log, clock, isDevelopment } = this.services
    const { id, method, action, startedAt } = request
    const { status } = response
    const now = clock()
    const ms = now.getTime() - startedAt.getTime()
    const level = request.path === '/' ? 'info' : 'debug'
    if (isDevelopment) log[level](`${method} ${action || request.path} ${status} ${ms} ms`)
    else log[level]({ id, method, action, user: user.id, status, ms }, 'request')

    const isWarningDue = secondsBetween(this.#warnedAt, now) >= HOUR
    if (isWarningDue && request.isAddressInDoubt) {
      this.#warnedAt = now
      log.warn(
        { peer: request.peer },
        'A forwarding header was ignored. If this peer is your proxy, add it to TRUSTED_PROXIES',
      )
    }
  }
}
