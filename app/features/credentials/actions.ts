import type { FeatureActions } from '../../shared/feature-actions.ts'

/** The page on which members manage these features. It exists while one of them is on. */
export function securityActions(features: FeatureActions[]): FeatureActions {
  return { isOn: features.some(({ isOn }) => isOn), names: ['account/security'] }
}
