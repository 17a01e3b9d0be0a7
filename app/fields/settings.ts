import { z } from 'zod'
import type { Verifier } from './fields.ts'
import { callable, section, text } from '../shared/setting-parts.ts'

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

const fieldBase = {
  label: text,
  hint: text.optional(),
  autocomplete: text.optional(),
  required: z.boolean().optional(),
  adminOnly: z.boolean().optional(),
  validate: callable<Verifier<unknown>>().optional(),
}

export const field = z.discriminatedUnion(
  'type',
  [
    section({ ...fieldBase, type: z.enum(['text', 'longText', 'date']).optional() }),
    section({ ...fieldBase, type: z.literal('number') }),
    section({ ...fieldBase, type: z.literal('checkbox') }),
    section({
      ...fieldBase,
      type: z.literal('select'),
      options: z.union([z.array(text).min(1), z.record(text, text)], 'must list the choices'),
    }),
  ],
  'must be text, longText, select, date, number or checkbox',
)

export const fieldName = z
  .string()
  .regex(/^[a-z]\w*$/i, 'is not a usable field name: use letters, digits and _')
  .refine(
    (name) => !TAKEN_FIELD_NAMES.includes(name) && !(name in {}),
    'is taken: rename the field',
  )
