import type { Answer } from '../access/row-rules.ts'
import type { Access } from '../models/access.ts'
import type { TemplateData } from '../shared/templates/compiler.ts'
import { Html } from '../shared/templates/html.ts'
import type { Context } from '../web/context.ts'
import { render } from '../web/page/helpers.ts'
import type { Links } from './links.ts'

/** Some of a model's rows, as one request sees them. */
export interface View {
  context: Context
  access: Access
  /** Absent for a model that has no pages. */
  links: Links | undefined
  /** What narrows the rows further than the model's rule does. */
  where?: Answer
}

/** Markup that is made when it is printed, so that a field knows which form it stands in. */
class Deferred extends Html {
  readonly #draw: () => unknown

  constructor(draw: () => unknown) {
    super('')
    this.#draw = draw
  }

  override toString(): string {
    return String(this.#draw())
  }
}

export function deferred(draw: () => Html): Html {
  return new Deferred(draw)
}

/** One of the templates in `model-pages/`. */
export function drawPart(context: Context, name: string, data: TemplateData): Html {
  return deferred(() => render(context, `model-pages/${name}`, data))
}

/** A label as it stands within a sentence. */
export function inSentence({ language, t }: Context, label: string): string {
  const text = t(label)
  // German nouns keep their capital, and so does a name such as API.
  return /^de\b/.test(language.tag)
    ? text
    : text.replace(/^\p{Lu}(?=\p{Ll})/u, (first) => first.toLowerCase())
}
