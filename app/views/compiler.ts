import { compileFunction } from 'node:vm'
import { Eta } from 'eta'
import { toMarkup } from './html.ts'
import { TemplateError } from './template-error.ts'

type Data = Record<string, unknown>

export type Include<Helpers> = (
  name: string,
  outer: Data,
  own: Data | undefined,
  helpers: Helpers,
) => unknown

export type CompiledTemplate<Helpers> = (
  data: Data,
  helpers: Helpers,
  include: Include<Helpers>,
) => string

/**
 * Eta parses a template, and this writes its function. Eta's own sets up layouts and blocks on
 * every call, which Portico has no use for.
 */
export class TemplateCompiler {
  readonly #eta: Eta

  constructor(
    private readonly isHtml: boolean,
    private readonly helperNames: readonly string[],
  ) {
    // In plain text a line end matters: it is what ends a link.
    this.#eta = new Eta({ debug: true, autoTrim: isHtml ? [false, 'nl'] : false })
  }

  compile<Helpers>(source: string, path: string): CompiledTemplate<Helpers> {
    try {
      const make = compileFunction(this.#write(source), ['__escape'], { filename: path })
      const run: CompiledTemplate<Helpers> = make(
        this.isHtml ? toMarkup : (value: unknown) => value ?? '',
      )
      return (data, helpers, include) => {
        try {
          return run(data, helpers, include)
        } catch (error) {
          throw TemplateError.from(error, path)
        }
      }
    } catch (error) {
      throw TemplateError.from(error, path, source.split('\n').length)
    }
  }

  /** Each line of the function is that line of the template, so a stack trace names the right one. */
  #write(source: string): string {
    const used = this.helperNames.filter((name) => new RegExp(`\\b${name}\\b`).test(source))
    // The inner block lets a template's own variable shadow a helper, today's or a later one.
    let code = `'use strict'; return (it, __helpers, __include) => { let __out = ''; const { ${used} } = __helpers; `
    code += 'const include = (name, data) => __include(name, it, data, __helpers); {'
    let line = 1
    const nodes = this.#eta.parse(source)
    for (const [index, node] of nodes.entries()) {
      if (typeof node === 'string') {
        code += `__out += '${node}';`
        continue
      }
      const next = nodes[index + 1]
      const gap = Math.max((node.lineNo ?? line) - line, 0)
      const value = node.t === 'i' ? `__escape(${node.val})` : `(${node.val}) ?? ''`
      const statement =
        node.t === 'e'
          ? closed(node.val, typeof next === 'object' && /^(else|catch|finally)\b/.test(next.val))
          : `__out += ${value};`
      code += '\n'.repeat(gap) + statement
      line += gap + statement.split('\n').length - 1
    }
    return `${code}} return __out }`
  }
}

/** Ends a piece of code, so that what follows on its line is neither part of it nor of its comment. */
function closed(code: string, isBeforeElse: boolean): string {
  if (/\/\/[^\n]*$/.test(code)) return `${code}\n`
  return isBeforeElse || code.endsWith('{') ? `${code} ` : `${code};`
}
