import type { FeatureActions } from '../../shared/feature-actions.ts'
import type { ImpersonationSettings } from './settings.ts'

export function impersonationActions({ impersonation }: ImpersonationSettings): FeatureActions {
  return {
    isOn: impersonation,
    names: ['admin/users/impersonate', 'account/unimpersonate'],
    companions: { 'admin/users/impersonate': ['account/unimpersonate'] },
  }
}
