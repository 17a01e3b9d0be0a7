import type { AccountServices } from '../accounts/scope.ts'
import type { Networks } from '../config/networks.ts'
import type { Log } from '../runtime/log.ts'
import type { Templates } from '../views/templates.ts'
import type { PageHelpers } from './page/helpers.ts'
import type { SecurityHeaders } from './response/security-headers.ts'
import type { Routes } from './routing/routes.ts'

/** What a portal sets up once, and every request uses. */
export interface Services extends AccountServices {
  root: string
  isDevelopment: boolean
  trustedProxies: Networks
  log: Log
  routes: Routes
  templates: Templates<PageHelpers>
  securityHeaders: SecurityHeaders
}
