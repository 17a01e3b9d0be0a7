import type { FeatureActions } from '../../shared/feature-actions.ts'
import type { TeamSettings } from './settings.ts'

const OF_ONE = ['account/teams/show', 'account/teams/remove', 'account/teams/delete']

export function teamActions({ teams }: TeamSettings): FeatureActions {
  const isOn = teams !== false
  return {
    isOn,
    names: ['account/teams', ...OF_ONE, 'admin/teams'],
    yieldsNames: true,
    // Only a confirmed address can take an invitation.
    companions: isOn
      ? { 'account/teams': [...OF_ONE, 'verify'], 'admin/teams': ['account/teams'] }
      : {},
  }
}
