import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Translate } from '../../shared/languages/phrase.ts'
import type { Errors } from '../../shared/outcome.ts'
import { Rejection } from '../http-errors.ts'
import { FORM_ID_FIELD, SNAPSHOT_FIELD } from '../page/forms.ts'
import { TOKEN_FIELD } from '../state/csrf.ts'
import type { Form } from './body.ts'

/** Errors about no field in particular go under this name. */
export const WHOLE_FORM = 'form'

export function formData(form: Form): unknown {
  return form.json ?? toObject(form.entries, [TOKEN_FIELD, FORM_ID_FIELD, SNAPSHOT_FIELD])
}

export function queryData(query: URLSearchParams): unknown {
  return toObject([...query], ['action', 'Submit', 'submit'])
}

/** Ends the action, with messages by field name or one for the whole form. */
export function reject(errors: string | Record<string, string | string[]>): never {
  const entries = Object.entries(typeof errors === 'string' ? { [WHOLE_FORM]: errors } : errors)
  throw new Rejection(Object.fromEntries(entries.map(([name, each]) => [name, [each].flat()])))
}

/** Not `async`: a synchronous schema throws here and now, even if the caller forgets to await. */
export function validate<Output>(
  schema: StandardSchemaV1<unknown, Output>,
  data: unknown,
  t: Translate,
): Promise<Output> {
  const settle = (result: StandardSchemaV1.Result<Output>): Output => {
    if (result.issues) throw new Rejection(errorsOf(result.issues, data, t))
    return result.value
  }
  const result = schema['~standard'].validate(data)
  return result instanceof Promise ? result.then(settle) : Promise.resolve(settle(result))
}

/** A name that repeats, or that ends in `[]`, gives a list. */
function toObject(entries: Form['entries'], ignored: string[]): Record<string, unknown> {
  const lists = new Map<string, unknown[]>()
  for (const [name, value] of entries) {
    if (ignored.includes(name) || name.startsWith('__proto__')) continue
    lists.get(name)?.push(value) ?? lists.set(name, [value])
  }
  return Object.fromEntries(
    [...lists].map(([name, list]) =>
      name.endsWith('[]') ? [name.slice(0, -2), list] : [name, list.length > 1 ? list : list[0]],
    ),
  )
}

function errorsOf(issues: readonly StandardSchemaV1.Issue[], data: unknown, t: Translate): Errors {
  const errors = new Map<string, Set<string>>()
  for (const { path, message } of issues) {
    const [first = WHOLE_FORM] = path ?? []
    const name = String(typeof first === 'object' ? first.key : first)
    const value: unknown = data instanceof Object ? Reflect.get(data, name) : data
    const isBlank = value === undefined || (typeof value === 'string' && !value.trim())
    // Zod's stock wording is meant for programmers, and an empty field is by far its commonest cause.
    const isStock = /^(Too small|Invalid (input|option)):/.test(message)
    const text =
      isBlank && isStock && name !== WHOLE_FORM ? t('This field is required.') : t(message)
    errors.set(name, (errors.get(name) ?? new Set()).add(text))
  }
  return Object.fromEntries([...errors].map(([name, messages]) => [name, [...messages]]))
}
