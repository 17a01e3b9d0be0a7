import type { Caller } from '../users/caller.ts'
import type { AuditLog } from './store.ts'

export interface AuditScope {
  caller: Caller
  auditLog: AuditLog
}
