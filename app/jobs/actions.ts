import type { FeatureActions } from '../shared/feature-actions.ts'
import type { JobSettings } from './settings.ts'

export function jobActions({ jobs }: JobSettings): FeatureActions {
  return { isOn: jobs.folder !== undefined, names: ['admin/jobs'], yieldsNames: true }
}
