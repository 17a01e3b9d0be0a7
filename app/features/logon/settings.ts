import { z } from 'zod'
import { fieldSchema } from '../../fields/fields.ts'
import { fieldName } from '../../fields/settings.ts'
import { type SettingsOf, section } from '../../shared/setting-parts.ts'

export const logonSettings = {
  logon: section({
    /** More fields for the logon form. Their values are kept in the session. */
    fields: z
      .record(
        fieldName.refine((name) => name !== 'remember', 'is taken: rename the field'),
        fieldSchema,
      )
      .default({}),
    /** Keeps the password as the sealed session value `password`. */
    keepPassword: z.boolean().default(false),
  }).prefault({}),
}

export type LogonSettings = SettingsOf<typeof logonSettings>
