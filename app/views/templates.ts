import { readFileSync } from 'node:fs'
import { type CompiledTemplate, type Include, TemplateCompiler } from './compiler.ts'
import { raw } from './html.ts'
import type { TemplateFiles } from './template-files.ts'

export type TemplateData = Record<string, unknown>

/** Renders one kind of template. Its data is `it`; its helpers are bare names. */
export class Templates<Helpers extends object> {
  readonly #compiler: TemplateCompiler
  readonly #compiled = new Map<string, CompiledTemplate>()

  constructor(
    private readonly files: TemplateFiles,
    private readonly extension: '.html' | '.txt',
    helperNames: readonly (keyof Helpers & string)[],
  ) {
    this.#compiler = new TemplateCompiler(extension === '.html', helperNames)
  }

  has(name: string): boolean {
    return this.files.find(this.#fileOf(name)) !== undefined
  }

  /** Whether it is Portico's own, and will stay so while the site runs. */
  isFixedBuiltIn(name: string): boolean {
    const file = this.#fileOf(name)
    return !this.files.isLive && this.files.find(file) === this.files.find(`portico/${file}`)
  }

  /** Compiles a template ahead of its use, so that a fault in it shows at once. */
  check(name: string): void {
    this.#load(name)
  }

  render(name: string, data: TemplateData, helpers: Helpers): string {
    return this.#load(name)(data, helpers, this.#include)
  }

  readonly #include: Include = (name, outer, own, helpers) =>
    raw(this.#load(name)(own ? Object.assign({}, outer, own) : outer, helpers, this.#include))

  #fileOf(name: string): string {
    return name.endsWith(this.extension) ? name : name + this.extension
  }

  #load(name: string): CompiledTemplate {
    const cached = this.#compiled.get(name)
    if (cached && !this.files.isLive) return cached
    const path = this.files.require(this.#fileOf(name))
    const template = this.#compiler.compile(new TextDecoder().decode(readFileSync(path)), path)
    this.#compiled.set(name, template)
    return template
  }
}
