/** Returns a message for the person to read, or nothing when the value is fine. */
export type Verifier<Value, About = void> = (
  value: Value,
  about: About,
) => string | undefined | Promise<string | undefined>

interface FieldOf<Value> {
  label: string
  hint?: string
  /** A token for the browser, such as `given-name`. */
  autocomplete?: string
  required?: boolean
  /** Left out of the register and profile forms, and ignored when posted to them. */
  adminOnly?: boolean
  /** Asked about every value that is filled in. */
  validate?: Verifier<Value>
}

export type Field =
  | (FieldOf<string> & { type?: 'text' | 'longText' | 'date' })
  | (FieldOf<string> & { type: 'select'; options: Options })
  | (FieldOf<number> & { type: 'number' })
  | (FieldOf<boolean> & { type: 'checkbox' })

/** The choices of a select: a list of values, or an object from value to label. */
export type Options = readonly string[] | Readonly<Record<string, string>>

export type Fields = Readonly<Record<string, Field>>

export type FieldValue = string | number | boolean | null

// Even a required field can be null: an account may be older than the field.
type ValueOf<F> = F extends { type: 'checkbox' }
  ? boolean
  : F extends { type: 'number' }
    ? number | null
    : F extends { options: readonly (infer Choice)[] }
      ? Choice | null
      : F extends { options: infer Labels }
        ? `${keyof Labels & (string | number)}` | null
        : string | null

export type FieldValues<F extends Fields> = { readonly [Name in keyof F]: ValueOf<F[Name]> }

/**
 * Declares the profile fields, keeping their exact types for `user.fields`.
 *
 * @example
 * const fields = defineFields({
 *   city: { label: 'City' },
 *   size: { label: 'Shirt size', type: 'select', options: ['S', 'M', 'L'] },
 * })
 */
export function defineFields<const F extends Fields>(fields: F): F {
  return fields
}

/** The options as pairs of value and label. */
export function choicesOf(options: Options): [string, string][] {
  return Array.isArray(options) ? options.map((value) => [value, value]) : Object.entries(options)
}
