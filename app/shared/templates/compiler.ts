import { compileFunction } from 'node:vm'
import { Eta } from 'eta'
import { toMarkup } from './html.ts'
import { TemplateError } from './template-error.ts'

export type TemplateData = Record<string, unknown>

/** What Eta passes from a template to those that it includes, and to its layout. */
export interface RenderOptions<Helpers> {
  helpers: Helpers
  /** Of the template at hand. */
  name: string
}

export type Render<Helpers> = (
  name: string,
  data: TemplateData,
  options: RenderOptions<Helpers>,
) => unknown

export type CompiledTemplate<Helpers> = (
  data: TemplateData,
  options: RenderOptions<Helpers>,
) => string

type Node = ReturnType<Eta['parse']>[number]

const LINE_MARK = /\/\*line (\d+)\*\//
const RUNS_ON = /^(\s|\/\/.*\n|\/\*([^*]|\*(?!\/))*\*\/)*([([`+-]|\/[^/*])/

/** Eta writes each template's function. This adds the helpers, and finds the line of a fault. */
export class TemplateCompiler<Helpers> {
  readonly #parser: Eta
  readonly #writer = new Eta()
  readonly #config: object

  constructor(
    isHtml: boolean,
    private readonly helperNames: readonly string[],
    private readonly render: Render<Helpers>,
  ) {
    // In plain text a line end matters: it is what ends a link.
    this.#parser = new Eta({ debug: true, autoTrim: isHtml ? [false, 'nl'] : false })
    this.#writer.parse = (source) => this.#parse(source)
    const escapeFunction = isHtml ? toMarkup : (value: unknown): unknown => value ?? ''
    this.#config = { escapeFunction }
  }

  compile(source: string, path: string): CompiledTemplate<Helpers> {
    const filename = `${path}.js`
    let code = ''
    const fault = (error: unknown): TemplateError =>
      TemplateError.from(error, path, (trace) => lineOf(trace, filename, code))
    try {
      // Strict, or a variable that is never declared would be shared by every request.
      code = `'use strict';${this.#writer.compileToString(source)}`
      const run = compileFunction(code, ['it', 'options'], { filename })
      return (data, options) => {
        // A template's own `var options` replaces what it hands on.
        const render: Render<Helpers> = (name, inner, handed) =>
          this.render(name, inner, { ...handed, helpers: options.helpers, name: options.name })
        const eta = { config: this.#config, render, renderAsync: refuseAsync }
        try {
          return String(run.call(eta, data, options) ?? '')
        } catch (error) {
          throw fault(error)
        }
      }
    } catch (error) {
      throw fault(error)
    }
  }

  /** The code of its tags as it runs, with each tag's line marked, and without the text between them. */
  statementsOf(source: string): string {
    return this.#writer.compileBody(
      this.#tagsOf(source).map((node) => (typeof node === 'string' ? '' : node)),
    )
  }

  #parse(source: string): Node[] {
    const used = this.helperNames.filter((name) => new RegExp(`\\b${name}\\b`).test(source))
    // Not `{ ...it, ...data }`: Node gives each such object a shape of its own, which slows every template.
    // The inner block lets a template's own variable shadow a helper, today's or a later one.
    const opening = `{ const { ${used} } = options.helpers;
      const include = (name, data) => this.render(name, data ? Object.assign({}, it, data) : it, options); {`
    return [{ t: 'e', val: opening }, ...this.#tagsOf(source), { t: 'e', val: '}}' }]
  }

  #tagsOf(source: string): Node[] {
    const lines = source.split('\n')
    return this.#parser.parse(source).map((node, at, nodes) => adapt(node, nodes[at - 1], lines))
  }
}

function adapt(node: Node, before: Node | undefined, lines: string[]): Node {
  if (typeof node === 'string') return node
  let { val, lineNo = 1 } = node
  // The code may begin below its tag.
  const [start = ''] = val.split(/\r?\n/)
  lineNo += Math.max(
    0,
    lines.slice(lineNo - 1).findIndex((line) => line.includes(start)),
  )
  if (node.t === 'r' && isExpression(val)) val = `(${val}\n) ?? ''`
  // Otherwise it would be read as a call or an index on the tag before it.
  const isAfterOperator = typeof before === 'object' && /[=(,[?:|&+*-]$/.test(before.val.trim())
  if (node.t === 'e' && !isAfterOperator && RUNS_ON.test(val)) val = `void 0, ${val}`
  return { ...node, val: `/*line ${lineNo}*/${val}` }
}

/** The opening of a `block` is none. */
function isExpression(code: string): boolean {
  try {
    return Boolean(compileFunction(`[${code}\n]; (${code}\n)`))
  } catch {
    return false
  }
}

/** The line of the template for the first place in one of its tags that a stack trace names. */
function lineOf(trace: string, filename: string, code: string): number | undefined {
  for (const place of trace.split(`${filename}:`).slice(1)) {
    const lines = code.split(/\r\n|[\n\r\u2028\u2029]/).slice(0, Number.parseInt(place, 10))
    const tagAt = lines.findLastIndex((line) => LINE_MARK.test(line))
    if (tagAt < 0) continue
    const below = lines.slice(tagAt + 1)
    const isInTag = !below.some((line) => /^(__eta\.res\+=|\}\}$)/.test(line))
    return Number(LINE_MARK.exec(lines[tagAt] ?? '')?.[1]) + (isInTag ? below.length : 0)
  }
  return undefined
}

function refuseAsync(): never {
  throw new Error('A template cannot wait. Use include, and await the data in the action.')
}
