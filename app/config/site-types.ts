import type { Site } from '../../db/site.ts'
import type { Fields, FieldValues } from '../fields/fields.ts'

export type SiteFields = FieldValues<Site extends { fields: infer F extends Fields } ? F : Fields>

export type SiteValues = Site extends { config: infer Values } ? Values : Record<string, unknown>

export type SessionValues = Site extends { session: infer Values }
  ? // An ejected built-in keeps values of its own.
    Values & Record<`portico.${string}`, unknown>
  : Record<string, unknown>

/** For each action that the rules decide, the type of its resource. */
export type Permissions = Site extends { permissions: infer Resources }
  ? Resources
  : Record<string, unknown>
