import type { Rendering } from './renderings.ts'
import { type TemplateSource, templateLineAt } from './template-source.ts'

/**
 * Writes each template into its callers' code, as a function of the data that they pass. TypeScript
 * then infers `it` for each call, and no type has to be named or exported.
 */
export class Inliner {
  /** What each function that it has written stands for: a template, or how a computed name begins. */
  readonly functions = new Map<string, TemplateSource | string>()
  readonly #byFile: Map<string, TemplateSource>
  readonly #inlined = new Set<TemplateSource>()

  constructor(templates: TemplateSource[]) {
    this.#byFile = new Map(templates.map((each) => [each.file, each]))
  }

  /** The site's templates that have not been written anywhere, those that nothing includes first. */
  get leftOut(): TemplateSource[] {
    const rest = [...this.#byFile.values()].filter((each) => each.isOwn && !this.#inlined.has(each))
    const included = rest.flatMap(({ renderings }) => renderings.flatMap(({ files = [] }) => files))
    return rest.toSorted(
      (a, b) => Number(included.includes(a.file)) - Number(included.includes(b.file)),
    )
  }

  /** A statement that gives `data`, which is code, to these templates. */
  call(files: string[], data: string): string {
    const functions = this.#functionsFor({ files, prefix: '' }, [])
    return functions && `$draw(${data}, ${functions});\n`
  }

  inline(text: string, renderings: Rendering[], around: TemplateSource[] = []): string {
    const insertions = renderings.flatMap((rendering): [at: number, text: string][] => {
      const functions = this.#functionsFor(rendering, around)
      if (!functions) return []
      const { start, end, inherits, hasUnknownKeys } = rendering
      // The inlined code has marks of its own, so the line is marked again after it.
      const closing = `, ${functions})${around.length > 0 ? `/*line ${templateLineAt(text, end)}*/` : ''}`
      if (start === end) return [[end, `, $draw(${inherits ?? '{}'}${closing}`]]
      const opening = `$draw(${inherits ? `$merge(${inherits}, ` : '('}${hasUnknownKeys ? '$open(' : '('}`
      return [
        [start, opening],
        [end, `))${closing}`],
      ]
    })
    return insertions
      .sort(([a], [b]) => b - a)
      .reduce((done, [at, added]) => done.slice(0, at) + added + done.slice(at), text)
  }

  #functionsFor(
    { files, prefix }: Pick<Rendering, 'files' | 'prefix'>,
    around: TemplateSource[],
  ): string {
    if (!files) return this.#write(prefix, '')
    return (
      files
        .flatMap((file) => this.#byFile.get(file) ?? [])
        // One that includes itself is followed once, which shows what it passes to itself.
        .filter(
          (template) =>
            around.filter((each) => each === template).length < 2 && this.#leadsToOwn(template),
        )
        .map((template) => {
          this.#inlined.add(template)
          return this.#write(
            template,
            this.inline(template.code, template.renderings, [...around, template]),
          )
        })
        .join(', ')
    )
  }

  #write(subject: TemplateSource | string, body: string): string {
    const name = `$template${this.functions.size}`
    this.functions.set(name, subject)
    return `function ${name}(it) {${body}}`
  }

  /** Portico's own matter only for what they pass on to the site's. */
  #leadsToOwn(template: TemplateSource, seen = new Set<TemplateSource>()): boolean {
    if (template.isOwn) return true
    if (seen.has(template)) return false
    seen.add(template)
    return template.renderings
      .flatMap(({ files = [] }) => files.flatMap((file) => this.#byFile.get(file) ?? []))
      .some((each) => this.#leadsToOwn(each, seen))
  }
}
