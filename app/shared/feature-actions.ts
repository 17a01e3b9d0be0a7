/** The built-in actions that a feature brings. */
export interface FeatureActions {
  /** While a feature is off, a site has no trace of its actions. */
  isOn: boolean
  names: string[]
  /** For a site that narrows its `actions`: what each listed action brings along. */
  companions?: Record<string, string[]>
  /** What such a site keeps, listed or not. */
  alwaysKept?: string[]
}
