const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
}

/** Markup that is safe to send as it is. Made by `html` and `raw`. */
export class Html {
  readonly #markup: string

  constructor(markup: string) {
    this.#markup = markup
  }

  toString(): string {
    return this.#markup
  }
}

/**
 * Builds markup, escaping every value that is not markup itself.
 *
 * @example
 * this.out.write(html`<ul>${names.map((name) => html`<li>${name}</li>`)}</ul>`)
 */
export function html(parts: TemplateStringsArray, ...values: unknown[]): Html {
  return new Html(parts.reduce((done, part, index) => done + toMarkup(values[index - 1]) + part))
}

/**
 * Marks text as markup, unescaped. Never pass it anything that a user wrote.
 *
 * @example
 * this.out.write(raw(await readFile('terms.html', 'utf8')))
 */
export function raw(markup: string): Html {
  return new Html(markup)
}

/** Text is escaped, markup passes, a list is joined, and a missing value prints nothing. */
export function toMarkup(value: unknown): string {
  if (typeof value === 'string') return escapeText(value)
  if (value instanceof Html) return value.toString()
  if (Array.isArray(value)) return value.map(toMarkup).join('')
  return escapeText(String(value ?? ''))
}

/** An attribute, after a space. `true` gives a bare name; `false` or no value gives nothing. */
export function attribute(name: string, value: unknown): string {
  if (value === false || value === undefined || value === null) return ''
  if (!/^[\w:-]+$/.test(name)) throw new TypeError(`"${name}" is not an attribute name.`)
  return value === true ? ` ${name}` : ` ${name}="${escapeText(String(value))}"`
}

function escapeText(text: string): string {
  // Most texts have nothing to escape, and asking is cheaper than replacing.
  return /[&<>"']/.test(text) ? text.replace(/[&<>"']/g, (found) => ESCAPES[found] ?? '') : text
}
