import type { FeatureActions } from '../../shared/feature-actions.ts'
import type { TeamSettings } from './settings.ts'

const OF_ONE = ['account/teams/show', 'account/teams/remove', 'account/teams/delete']

export function teamActions({ teams }: TeamSettings): FeatureActions {
  const isOn = teams !== false
  return {
    isOn,
    names: ['account/teams', ...OF_ONE, 'admin/teams'],
    yieldsNames: true,
    // Invitations lead there, and only a confirmed address can take one.
    alwaysKept: isOn ? ['account/teams', ...OF_ONE, 'verify'] : [],
  }
}
