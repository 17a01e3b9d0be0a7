import type { Mail } from '../../mail/outbox.ts'
import type { Uses } from '../../shared/services.ts'
import type { UserScope } from '../users/scope.ts'
import type { LinkSettings } from './settings.ts'
import type { LinkStore } from './store.ts'

export type LinkScope = UserScope &
  Uses<'siteUrl' | 'languages'> & { links: LinkStore; mail: Mail; config: LinkSettings }
