import { z } from 'zod'
import { DAY } from './clock.ts'
import { didYouMean } from './setup-error.ts'

/** Plain data that cannot be changed, all the way down. */
export type Frozen<T> = T extends (...values: never[]) => unknown
  ? T
  : T extends object
    ? { readonly [Key in keyof T]: Frozen<T[Key]> }
    : T

/** The type of a subject's settings, once they are checked and have their defaults. */
export type SettingsOf<Shape extends z.ZodRawShape> = Frozen<z.output<z.ZodObject<Shape>>>

export const text = z.string().trim().min(1, 'must not be empty')
export const count = z.int().positive()
// Browsers keep no cookie for longer than 400 days.
export const seconds = count.max(400 * DAY)
export const daysOrOff = z.union(
  [count.max(36_500), z.literal(false)],
  'must be a number of days, or false',
)

/** An object that refuses keys it does not know, and guesses which one was meant. */
export function section<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape)
  const advice =
    'site' in shape ? ' Values of your own go under "site".' : ` Use ${known.join(', ')}.`
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys
            .map((key) => `there is no setting "${key}".${didYouMean(key, known) || advice}`)
            .join(' Also, ')
        : undefined,
  })
}

export function callable<T>(): z.ZodType<T, T> {
  return z.custom<T>((value) => typeof value === 'function', 'must be a function')
}

export function withMethods<T>(...names: string[]): z.ZodType<T, T> {
  const has = (value: unknown): boolean =>
    value instanceof Object && names.every((name) => typeof Reflect.get(value, name) === 'function')
  return z.custom<T>(has, `must have the methods ${names.join(', ')}`)
}

export function areDistinct(names: string[]): boolean {
  return new Set(names).size === names.length
}
