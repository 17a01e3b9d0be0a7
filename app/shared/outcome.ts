/** Messages for the person to read, under the name of the form field that each is about. */
export type Errors = Record<string, string[]>

/**
 * What an account operation returns: its result, or everything that was wrong with the request.
 *
 * @example
 * const outcome = await this.accounts.register(details)
 * if (!outcome.ok) this.reject(outcome.errors)
 */
export type Outcome<Result = unknown> = ({ ok: true } & Result) | Failure

export interface Failure {
  ok: false
  errors: Errors
}

/** A failure with the fields that have messages, or undefined when none has. */
export function failureOf(...messages: Errors[]): Failure | undefined {
  const errors = new Map<string, string[]>()
  for (const [name, list] of messages.flatMap((each) => Object.entries(each)))
    if (list.length > 0) errors.set(name, [...(errors.get(name) ?? []), ...list])
  return errors.size > 0 ? { ok: false, errors: Object.fromEntries(errors) } : undefined
}

export function fail(field: string, message: string): Failure {
  return { ok: false, errors: { [field]: [message] } }
}

/** The request was fine, but cannot be served just now. */
export class TryLater extends Error {
  override name = 'TryLater'

  constructor(
    readonly reason: 'throttled' | 'overloaded',
    readonly seconds: number,
  ) {
    super(`Refused as ${reason}. Try again in ${seconds} seconds.`)
  }
}

/** The credentials were right, and still cannot let their owner in. The message is for them. */
export class Refusal extends Error {
  override name = 'Refusal'
}
