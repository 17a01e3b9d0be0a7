import { readFileSync } from 'node:fs'
import { Eta, type TemplateFunction } from 'eta'
import { raw, toMarkup } from './html.ts'
import { locateSyntaxError, TemplateError } from './template-error.ts'
import type { TemplateFiles } from './template-files.ts'

export type TemplateData = Record<string, unknown>

/** Renders one kind of template. Its data is `it`; its helpers are bare names. */
export class Templates<Helpers extends object> {
  readonly #eta: Eta
  readonly #compiled = new Map<string, { path: string; run: TemplateFunction }>()

  constructor(
    private readonly files: TemplateFiles,
    private readonly extension: '.html' | '.txt',
    helperNames: readonly (keyof Helpers & string)[],
  ) {
    const isHtml = extension === '.html'
    // Two blocks, so that a template's own variable may shadow a helper, today's or a later one.
    const open = `{ const { ${helperNames.join(', ')} } = options.helpers
      const include = (name, data) => options.include(name, { ...it, ...data }); {`
    this.#eta = new Eta({
      debug: true,
      autoEscape: isHtml,
      escapeFunction: toMarkup,
      // In plain text a line end matters: it is what ends a link.
      autoTrim: isHtml ? [false, 'nl'] : false,
      plugins: [
        {
          processAST: (nodes) => [
            { t: 'e', val: open, lineNo: 1 },
            ...nodes.map((node) => {
              const isUnescaped =
                typeof node !== 'string' && (node.t === 'r' || (!isHtml && node.t === 'i'))
              return isUnescaped ? { ...node, val: `(${node.val}) ?? ''` } : node
            }),
            { t: 'e', val: '} }', lineNo: 1 },
          ],
        },
      ],
    })
    this.#eta.RuntimeErr = throwWithPlace
    // Eta's own layout() comes back through here.
    this.#eta.resolvePath = (name) => files.require(this.#fileOf(name))
  }

  has(name: string): boolean {
    return this.files.find(this.#fileOf(name)) !== undefined
  }

  /** Compiles a template ahead of its use, so that a fault in it shows at once. */
  check(name: string): void {
    this.#load(name)
  }

  render(name: string, data: TemplateData, helpers: Helpers): string {
    const { path, run } = this.#load(name)
    const include = (inner: string, innerData: TemplateData): unknown =>
      raw(this.render(inner, innerData, helpers))
    const options = { filepath: path, helpers, include }
    return run.call(this.#eta, data, options)
  }

  #fileOf(name: string): string {
    return name.endsWith(this.extension) ? name : name + this.extension
  }

  #load(name: string): { path: string; run: TemplateFunction } {
    const cached = this.#compiled.get(name)
    if (cached && !this.files.isLive) return cached
    const path = this.files.require(this.#fileOf(name))
    const source = new TextDecoder().decode(readFileSync(path))
    try {
      const template = { path, run: this.#eta.compile(source) }
      this.#compiled.set(name, template)
      return template
    } catch {
      throw locateSyntaxError(path, () => this.#eta.compileToString(source))
    }
  }
}

function throwWithPlace(error: Error, _source: string, line: number, path: string): never {
  throw error instanceof TemplateError ? error : new TemplateError(path, line, error.message, error)
}
