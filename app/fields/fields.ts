import { z } from 'zod'
import type { Site } from '../../db/site.ts'
import { callable, type Frozen, section, text } from '../shared/setting-parts.ts'
import type { Verifier } from './verifiers.ts'

const fieldOf = <Value>() => ({
  label: text,
  hint: text.optional(),
  /** A token for the browser, such as `given-name`. */
  autocomplete: text.optional(),
  required: z.boolean().optional(),
  /** Left out of the register and profile forms, and ignored when posted to them. */
  adminOnly: z.boolean().optional(),
  /** Asked about every value that is filled in. */
  validate: callable<Verifier<Value>>().optional(),
})

export const fieldSchema = z.discriminatedUnion(
  'type',
  [
    section({ ...fieldOf<string>(), type: z.enum(['text', 'longText', 'date']).optional() }),
    section({ ...fieldOf<number>(), type: z.literal('number') }),
    section({ ...fieldOf<boolean>(), type: z.literal('checkbox') }),
    section({
      ...fieldOf<string>(),
      type: z.literal('select'),
      options: z.union([z.array(text).min(1), z.record(text, text)], 'must list the choices'),
    }),
  ],
  'must be text, longText, select, date, number or checkbox',
)

export type Field = Frozen<z.output<typeof fieldSchema>>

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

export type SiteFields = FieldValues<Site extends { fields: infer F extends Fields } ? F : Fields>
