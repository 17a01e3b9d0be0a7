import type { Diversion } from '../access/conditions.ts'
import type { AccountServices } from '../portal/services.ts'
import type { Language } from '../shared/languages/language.ts'
import type { Templates } from '../shared/templates/templates.ts'
import type { PageHelpers } from './page/helpers.ts'
import type { Stencils } from './page/stencils.ts'
import type { Forwarding } from './request/forwarding.ts'
import type { SecurityHeaders } from './response/security-headers.ts'
import type { StaticFiles } from './response/static-files.ts'
import type { Routes } from './routing/routes.ts'

/** What a portal sets up once, and every request uses. */
export interface Services extends AccountServices {
  isDevelopment: boolean
  diversions: readonly Diversion[]
  /** Absent when a field's markup is the site's own, and so could depend on anything. */
  stencils: Map<Language, Stencils> | undefined
  staticFiles: StaticFiles
  forwarding: Forwarding
  routes: Routes
  templates: Templates<PageHelpers>
  securityHeaders: SecurityHeaders
}
