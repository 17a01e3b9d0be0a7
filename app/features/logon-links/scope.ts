import type { ResetRequestScope } from '../password-reset/scope.ts'
import type { LogonLinkSettings } from './settings.ts'

export type LogonLinkScope = ResetRequestScope & { config: LogonLinkSettings }
