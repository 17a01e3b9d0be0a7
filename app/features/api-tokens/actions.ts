import type { FeatureActions } from '../../shared/feature-actions.ts'
import type { ApiTokenSettings } from './settings.ts'

export function apiTokenActions(
  { apiTokens }: ApiTokenSettings,
  isTakenAnywhere: boolean,
): FeatureActions {
  return {
    isOn: apiTokens === 'auto' ? isTakenAnywhere : apiTokens,
    names: ['account/tokens'],
    companions: { 'account/security': ['account/tokens'] },
  }
}
