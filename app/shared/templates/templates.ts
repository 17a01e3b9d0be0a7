import { posix } from 'node:path'
import { readText } from '../../../db/files/read-text.ts'
import {
  type CompiledTemplate,
  type Render,
  TemplateCompiler,
  type TemplateData,
} from './compiler.ts'
import { raw } from './html.ts'
import type { TemplateFiles } from './template-files.ts'

const MAX_VARIANTS = 200

/** For a built-in that varies in only a few ways: names the way that this data gives. */
export type Variant<Helpers> = (data: TemplateData, helpers: Helpers) => string

/** Renders one kind of template. Its data is `it`; its helpers are bare names. */
export class Templates<Helpers extends object> {
  readonly #compiler: TemplateCompiler<Helpers>
  readonly #compiled = new Map<string, CompiledTemplate<Helpers>>()

  constructor(
    private readonly files: TemplateFiles,
    private readonly extension: '.html' | '.txt',
    helperNames: readonly (keyof Helpers & string)[],
    private readonly variants: Record<string, Variant<Helpers>> = {},
  ) {
    this.#compiler = new TemplateCompiler(extension === '.html', helperNames, this.#renderFrom)
  }

  has(name: string): boolean {
    return this.files.find(this.#fileOf(name)) !== undefined
  }

  /** Whether the site has one of that name. */
  isOwn(name: string): boolean {
    const file = this.#fileOf(name)
    return this.files.find(file) !== this.files.find(`portico/${file}`)
  }

  /** Whether it is Portico's own, and will stay so while the site runs. */
  isFixedBuiltIn(name: string): boolean {
    return !this.files.isLive && !this.isOwn(name)
  }

  /** Compiles a template ahead of its use, so that a fault in it shows at once. */
  check(name: string): void {
    this.#load(name)
  }

  render(name: string, data: TemplateData, helpers: Helpers): string {
    return this.#load(name)(data, { helpers, name })
  }

  /** An include or a layout. As in Eta, a name with a dot in front starts from the template that names it. */
  readonly #renderFrom: Render<Helpers> = (given, data, options) => {
    const name = given.startsWith('.')
      ? posix.join(posix.dirname(options.name), given)
      : given.replace(/^\//, '')
    return raw(this.#load(name)(data, { ...options, name }))
  }

  #fileOf(name: string): string {
    return name.endsWith(this.extension) ? name : name + this.extension
  }

  #load(name: string): CompiledTemplate<Helpers> {
    const cached = this.#compiled.get(name)
    if (cached && !this.files.isLive) return cached
    const path = this.files.require(this.#fileOf(name))
    const compiled = this.#compiler.compile(readText(path), path)
    const variantOf = this.isFixedBuiltIn(name) ? this.variants[name] : undefined
    const template = variantOf ? drawnOnce(compiled, variantOf) : compiled
    this.#compiled.set(name, template)
    return template
  }
}

function drawnOnce<Helpers>(
  draw: CompiledTemplate<Helpers>,
  variantOf: Variant<Helpers>,
): CompiledTemplate<Helpers> {
  const drawn = new Map<string, string>()
  return (data, options) => {
    const variant = variantOf(data, options.helpers)
    const markup = drawn.get(variant) ?? draw(data, options)
    if (drawn.size < MAX_VARIANTS && !drawn.has(variant)) drawn.set(variant, markup)
    return markup
  }
}
