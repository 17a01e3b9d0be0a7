import type { Diversion } from '../access/conditions.ts'
import type { AccountServices } from '../accounts/scope.ts'
import type { Networks } from '../config/networks.ts'
import type { Dates } from '../language/dates.ts'
import type { Templates } from '../views/templates.ts'
import type { PageHelpers } from './page/helpers.ts'
import type { SecurityHeaders } from './response/security-headers.ts'
import type { Routes } from './routing/routes.ts'

/** What a portal sets up once, and every request uses. */
export interface Services extends AccountServices {
  root: string
  isDevelopment: boolean
  trustedProxies: Networks
  diversions: readonly Diversion[]
  dates: Dates
  routes: Routes
  templates: Templates<PageHelpers>
  securityHeaders: SecurityHeaders
}
