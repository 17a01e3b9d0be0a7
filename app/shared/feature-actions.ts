/** The built-in actions that a feature brings. */
export interface FeatureActions {
  /** While a feature is off, a site has no trace of its actions. */
  isOn: boolean
  names: string[]
  /** For names that a released site may use for something else: while off, they lend its actions nothing. */
  yieldsNames?: boolean
  /** For a site that narrows its `actions`: what each listed action brings along. */
  companions?: Record<string, string[]>
  /** What such a site keeps, listed or not. */
  alwaysKept?: string[]
}

/** The built-ins that are off, and whose names are the site's to use. */
export function yieldedNames(features: FeatureActions[]): string[] {
  return features.flatMap(({ isOn, names, yieldsNames }) => (yieldsNames && !isOn ? names : []))
}
