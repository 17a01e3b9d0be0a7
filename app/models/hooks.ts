import { runToEnd } from '../shared/unawaited.ts'
import { reject } from '../web/request/validation.ts'
import type { Access } from './access.ts'
import type { AnyRow, RowEvent } from './options.ts'

type Hook<More> = (event: RowEvent<AnyRow> & More) => unknown

/** Runs a hook or a button's `run`. A message from it is a veto, as it is from an account's hooks. */
export async function runHook<More extends { row: AnyRow }>(
  { asker }: Access,
  hook: Hook<More> | undefined,
  more: More,
): Promise<void> {
  if (!hook) return
  const { t } = asker.language
  const translate = (each: string | string[]): string[] => [each].flat().map((text) => t(text))
  const refuse: RowEvent<unknown>['reject'] = (errors) =>
    reject(
      typeof errors === 'string'
        ? t(errors)
        : Object.fromEntries(Object.entries(errors).map(([name, each]) => [name, translate(each)])),
    )
  const now = asker.services.clock()
  const event = asker.eventWith({ ...more, now, reject: refuse })
  const message = await runToEnd(asker.services.log, event, hook)
  if (typeof message === 'string' && message) refuse(message)
}

/** The hook may change `values`. */
export function runBeforeSave(
  access: Access,
  values: AnyRow,
  before: AnyRow | undefined,
): Promise<void> {
  const { definition } = access
  const { hooks } = definition.options
  // The caller's own arrays and objects must be as they were, should the write start again.
  for (const key in values) values[key] = copyOf(values[key])
  const given = { ...values }
  const hook: Hook<{ values: AnyRow; before: AnyRow | undefined }> = async (event) => {
    const returned = await hooks?.beforeSave?.(event)
    const key = Object.keys(values).find(
      (each) => values[each] === returned && given[each] !== returned,
    )
    if (key && returned && typeof returned === 'string')
      definition.refuse(
        `beforeSave returns the text that it puts in "${key}", and a returned text refuses the write. Put the assignment in braces.`,
      )
    return returned
  }
  return runHook(access, hook, { row: { ...before, ...values }, values, before })
}

/** Unlike `structuredClone`, it leaves SQL, files and other instances as they are. */
function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf)
  if (!(value instanceof Object) || Object.getPrototypeOf(value) !== Object.prototype) return value
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, copyOf(each)]))
}
