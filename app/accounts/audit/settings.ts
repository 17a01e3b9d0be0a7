import { daysOrOff, type SettingsOf, section } from '../../shared/setting-parts.ts'

export const auditSettings = {
  audit: section({ keepDays: daysOrOff.default(365) }).prefault({}),
}

export type AuditSettings = SettingsOf<typeof auditSettings>
