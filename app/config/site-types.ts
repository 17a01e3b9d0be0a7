import type { Fields, FieldValues } from './fields.ts'

/**
 * The one interface that a site augments, to type its profile fields, its own config values and
 * its session values. Each key is optional.
 *
 * @example
 * declare module 'portico' {
 *   interface Site {
 *     fields: typeof fields
 *     config: { currency: string }
 *     session: { basket: number[] }
 *   }
 * }
 */
// biome-ignore lint/suspicious/noEmptyInterface: sites fill it by augmentation
export interface Site {}

export type SiteFields = FieldValues<Site extends { fields: infer F extends Fields } ? F : Fields>

export type SiteValues = Site extends { config: infer Values } ? Values : Record<string, unknown>

export type SessionValues = Site extends { session: infer Values }
  ? Values
  : Record<string, unknown>
