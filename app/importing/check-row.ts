import { checkGroupNames } from '../accounts/groups/names.ts'
import { checkNameForm } from '../accounts/users/names.ts'
import { checkFields } from '../fields/check.ts'
import type { FieldValue } from '../fields/fields.ts'
import { isEmailAddress } from '../shared/email-address.ts'
import type { Draft } from './read-row.ts'
import type { ImportScope } from './scope.ts'

/** One row, as the account that it would become. */
export interface Candidate extends Omit<Draft, 'fields' | 'problems'> {
  fields: Record<string, FieldValue>
  problems: string[]
  /** Set once its clear text has been hashed. */
  isFromClearText?: boolean
}

export async function checkRow(
  scope: Pick<ImportScope, 'caller' | 'config'>,
  draft: Draft,
): Promise<Candidate> {
  const { t } = scope.caller
  const { username, email, groups } = draft
  const found = draft.problems.map((problem) => t(...problem))
  if (draft.isBroken) return { ...draft, problems: found }
  const fields = await checkFields(scope, {
    given: draft.fields,
    isOwnForm: false,
    isPartial: true,
  })
  const problems = [
    ...(username
      ? checkNameForm(scope, { username, email })
      : [t('It has neither a user name nor an email.')]),
    ...(email && !isEmailAddress(email)
      ? [t('"{email}" is not an email address.', { email })]
      : []),
    ...checkGroupNames(scope, groups),
    ...Object.entries(fields.errors).flatMap(([name, messages]) =>
      messages.map((message) => `${name}: ${message}`),
    ),
    ...found,
  ]
  return { ...draft, fields: fields.values, problems }
}
