import { Script } from 'node:vm'
import { SetupError } from '../runtime/setup-error.ts'

/** A fault in a template, with its place. */
export class TemplateError extends SetupError {
  override name = 'TemplateError'

  constructor(
    readonly path: string,
    readonly line: number,
    problem: string,
    cause?: unknown,
  ) {
    super(`${path}:${line}: ${problem}`, { cause })
  }
}

/** Eta reports bad JavaScript with the whole compiled function, and no line. This finds the line. */
export function locateSyntaxError(path: string, compile: () => string): TemplateError {
  let compiled = ''
  try {
    compiled = compile()
    new Script(`(function () {${compiled}})`, { filename: 'template' })
  } catch (error) {
    if (!(error instanceof Error)) throw error
    const [problem = ''] = error.message.split(/:?\n/)
    const compiledLine = Number(/^template:(\d+)/.exec(error.stack ?? '')?.[1])
    const before = compiled.split('\n', compiledLine).join('\n')
    const line = /at line (\d+)/.exec(problem) ?? [...before.matchAll(/__eta\.line=(\d+)/g)].at(-1)
    return new TemplateError(path, Number(line?.[1] ?? 1), `${problem}. Check its tags and braces.`)
  }
  return new TemplateError(path, 1, 'Its braces do not match.')
}
