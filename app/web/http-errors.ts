// Each of these ends an action by being thrown, so that a forgotten `return` lets nothing through.
import type { Errors } from '../shared/outcome.ts'

export type ErrorStatus = 400 | 401 | 403 | 404 | 405 | 413 | 422 | 429 | 500 | 503

interface Details {
  /** Shown to the visitor in place of the usual text for the status. */
  explanation?: string
  headers?: Record<string, string>
}

/** Answers with an error page. The message is for the site's author, and shows in development. */
export class HttpError extends Error {
  constructor(
    readonly status: ErrorStatus,
    message = '',
    readonly details: Details = {},
  ) {
    super(message)
  }
}

/** Shows the form again with these errors. */
export class Rejection extends Error {
  constructor(readonly errors: Errors) {
    const reasons = Object.entries(errors).map(([name, messages]) => ` ${name}: ${messages}`)
    super(`The input was rejected.${reasons.join('')}`)
  }
}

/** The response is settled already, as by a redirect to the logon page. */
export class Answered extends Error {}

export class OutOfTime extends Error {
  override name = 'OutOfTime'
}
