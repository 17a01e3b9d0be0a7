import type { Uses } from '../../shared/services.ts'
import type { AuditScope } from '../audit/scope.ts'
import type { SessionManager } from './sessions.ts'

export type SessionScope = Uses<'db'> & AuditScope & { sessions: SessionManager }
