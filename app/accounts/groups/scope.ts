import type { AuditScope } from '../audit/scope.ts'
import type { LinkStore } from '../links/store.ts'
import type { UserScope } from '../users/scope.ts'
import type { GroupStore } from './store.ts'

export type GroupScope = UserScope & AuditScope & { groups: GroupStore; links: LinkStore }
