import type { Fields, FieldValues } from './fields.ts'

/**
 * The one interface that a site augments, to type its profile fields, its own config values, its
 * session values and what its rules are asked. Each key is optional.
 *
 * @example
 * declare module 'portico' {
 *   interface Site {
 *     fields: typeof fields
 *     config: { currency: string }
 *     session: { basket: number[] }
 *     permissions: { 'boat.book': Boat; 'reports.read': undefined }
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

/** For each action that the rules decide, the type of its resource. */
export type Permissions = Site extends { permissions: infer Resources }
  ? Resources
  : Record<string, unknown>
