import { z } from 'zod'
import { DAY } from './clock.ts'
import { didYouMean } from './setup-error.ts'
import type { Rate } from '../settings.ts'

export const text = z.string().trim().min(1, 'must not be empty')
export const count = z.int().positive()
// Browsers keep no cookie for longer than 400 days.
export const seconds = count.max(400 * DAY)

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

export function callable<T>(): z.ZodType<T> {
  return z.custom<T>((value) => typeof value === 'function', 'must be a function')
}

export function withMethods<T>(...names: string[]): z.ZodType<T> {
  const has = (value: unknown): boolean =>
    value instanceof Object && names.every((name) => typeof Reflect.get(value, name) === 'function')
  return z.custom<T>(has, `must have the methods ${names.join(', ')}`)
}

export function rate(limit: number, windowSeconds: number): z.ZodDefault<z.ZodType<Rate>> {
  return section({ limit: count, seconds }).default({ limit, seconds: windowSeconds })
}
