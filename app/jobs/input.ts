// A job's input is stored as JSON, and may be personal. No message here quotes a value.

import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { JobKind } from './kind.ts'

const LONGEST_INPUT = 1_000_000
const SHORTEST_HIDDEN = 4
/** A smaller number is an id or an amount, and may as well be a line of the stack. */
const SMALLEST_HIDDEN = 1e6
const AS_JSON =
  'once it is stored as JSON. For a date, use z.coerce.date(); for a row, pass its id instead'

export class InputError extends TypeError {}

/** The text to store. Not `async`: a synchronous schema throws at once, even if the caller forgets to await. */
export function toStored(kind: JobKind, input: unknown): Promise<string | null> | string | null {
  if (!kind.input) {
    if (input === undefined) return null
    throw new InputError(
      `The job "${kind.name}" takes no input. Let it extend Job.withInput(schema).`,
    )
  }
  const text = toJson(kind, input)
  const checks = [check(kind, input, 'as it was given'), check(kind, parse(text), AS_JSON)]
  return checks.some((each) => each instanceof Promise)
    ? Promise.all(checks).then(() => text)
    : text
}

/** Checked again, because the schema may have changed since. */
export function fromStored(kind: JobKind, text: string | null): unknown {
  return check(kind, parse(text), 'as it was stored')
}

/** Takes the input's texts out of an error, which often quotes what it stumbled on. */
export function withoutInput(message: string, stored: string | null): string {
  const texts = new Set<string>()
  JSON.parse(stored ?? 'null', (_key, value: unknown) => {
    if (typeof value === 'string') for (const each of spellingsOf(value)) texts.add(each)
    if (typeof value === 'number' && value >= SMALLEST_HIDDEN) texts.add(String(value))
    return value
  })
  return [...texts]
    .sort((a, b) => b.length - a.length)
    .reduce((left, text) => left.replaceAll(text, '…'), message)
}

/** As it is, as a schema may have tidied it, and as JSON or a URL would hold it. */
function spellingsOf(value: string): string[] {
  const trimmed = value.trim()
  return [value, trimmed, trimmed.toLowerCase(), trimmed.toUpperCase()]
    .filter((text) => text.length >= SHORTEST_HIDDEN)
    .flatMap((text) => [
      text,
      JSON.stringify(text).slice(1, -1),
      encodeURIComponent(text.toWellFormed()),
    ])
}

function toJson({ name }: JobKind, input: unknown): string | null {
  let text: string | undefined
  try {
    text = JSON.stringify(input)
  } catch {
    throw new InputError(`The input of the job "${name}" cannot be stored as JSON.`)
  }
  if (text && Buffer.byteLength(text) > LONGEST_INPUT)
    throw new InputError(`The input of the job "${name}" is over 1 MB. Store it, and pass its id.`)
  return text ?? null
}

function parse(text: string | null): unknown {
  return text === null ? undefined : JSON.parse(text)
}

function check({ name, input: schema }: JobKind, value: unknown, when: string): unknown {
  const settle = (result: StandardSchemaV1.Result<unknown>): unknown => {
    if (!result.issues) return result.value
    const { path = [], message = '' } = result.issues[0] ?? {}
    const place = path.map((step) => String(typeof step === 'object' ? step.key : step)).join('.')
    const reason = withoutInput(message, JSON.stringify(value) ?? null)
    throw new InputError(
      `The input of the job "${name}" does not fit its schema ${when}. ${place && `${place}: `}${reason}`,
    )
  }
  const result = schema?.['~standard'].validate(value) ?? { value: undefined }
  return result instanceof Promise ? result.then(settle) : settle(result)
}
