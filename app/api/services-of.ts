import type { Database } from '../../db/drizzle.ts'
import type { ApiServices } from './scope.ts'

/** An action's or a job's `this`, a hook's event, or what `openSite` and `testPortal` return. */
export interface SiteContext {
  readonly db: Database
}

// A site's `db` leads to the rest of it, so that an action's `this` needs no new member.
const sites = new WeakMap<Database, ApiServices>()

export function registerServices(services: ApiServices): void {
  sites.set(services.db, services)
}

export function servicesOf(context: SiteContext): ApiServices {
  const services = sites.get(context?.db)
  if (services) return services
  throw new TypeError(
    "This needs the context as its first argument: an action's or a job's this, a hook's event, or an open site.",
  )
}
