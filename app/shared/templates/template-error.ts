import { SetupError } from '../setup-error.ts'

/** A fault in a template, with its place. */
export class TemplateError extends SetupError {
  override name = 'TemplateError'

  constructor(
    readonly path: string,
    readonly line: number,
    problem: string,
    cause: unknown,
  ) {
    super(`${path}:${line}: ${problem}`, { cause })
  }

  /** The line is in the error's stack, or for a tag that Eta cannot parse, in its message. */
  static from(
    error: unknown,
    path: string,
    lineIn: (stack: string) => number | undefined,
  ): TemplateError {
    if (error instanceof TemplateError) return error
    const { message, stack = '' } = error instanceof Error ? error : new Error(String(error))
    const line = lineIn(stack) ?? Number(/ at line (\d+)/.exec(message)?.[1] ?? 1)
    return new TemplateError(path, line, message.replace(/:?\n.*/s, ''), error)
  }
}
