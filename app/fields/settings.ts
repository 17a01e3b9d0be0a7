import { z } from 'zod'
import type { SettingsOf } from '../shared/setting-parts.ts'
import { fieldSchema } from './fields.ts'

// The register and profile forms post these beside the profile fields.
const FORM_NAMES = ['username', 'email', 'password', 'password_confirm', 'current_password', 'next']
const TAKEN_FIELD_NAMES = [
  ...FORM_NAMES,
  'action',
  'submit',
  'Submit',
  'token',
  'groups',
  'current_code',
  'language',
  'via',
]

export const fieldName = z
  .string()
  .regex(/^[a-z]\w*$/i, 'is not a usable field name: use letters, digits and _')
  .refine(
    (name) => !TAKEN_FIELD_NAMES.includes(name) && !(name in {}),
    'is taken: rename the field',
  )

export const fieldSettings = {
  /** The profile fields. */
  fields: z.record(fieldName, fieldSchema).default({}),
}

export type FieldSettings = SettingsOf<typeof fieldSettings>
