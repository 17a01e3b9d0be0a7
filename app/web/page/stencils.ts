import { type Html, raw, toMarkup } from '../../shared/templates/html.ts'

type Options = Record<string, unknown>

interface Stencil {
  options: Options
  size: number
  /** A select is drawn once for each of its values. */
  chosen: string | undefined
  /** The markup before and after the value. A password field has no place for one. */
  parts: string[]
  empty: Html
}

// Input with a NUL is refused, so no label can hold this.
const GAP = '\0'
const MOST_NAMES = 1000
const MOST_PER_NAME = 8

/**
 * A field looks the same to everyone but for its value, and drawing fields was the largest
 * cost of a form. So each is drawn once, and from then on only its value is filled in.
 */
export class Stencils {
  readonly #byName = new Map<string, Stencil[]>()

  /** Undefined when there is no room for another, as when labels differ from user to user. */
  fill(
    name: string,
    options: Options,
    text: string,
    draw: (value: string) => Html,
  ): Html | undefined {
    const known = this.#byName.get(name) ?? []
    const chosen = options.options ? text : undefined
    let stencil = known.find((each) => each.chosen === chosen && fits(each, options))
    if (!stencil) {
      if (known.length >= MOST_PER_NAME || this.#byName.size >= MOST_NAMES) return undefined
      const { value: _, ...rest } = options
      if (!Object.values(rest).every(isFixed)) return undefined
      const parts = compact(String(draw(chosen ?? GAP))).split(GAP)
      stencil = {
        options: rest,
        size: Object.keys(rest).length,
        chosen,
        parts,
        empty: raw(parts.join('')),
      }
      this.#byName.set(name, [...known, stencil])
    }
    // Most fields are empty, or hold no value at all.
    if (!text || stencil.parts.length === 1) return stencil.empty
    return raw(stencil.parts[0] + toMarkup(text) + stencil.parts[1])
  }
}

function fits(stencil: Stencil, options: Options): boolean {
  let size = 0
  for (const key in options) {
    if (key === 'value') continue
    if (options[key] !== stencil.options[key] || !(key in stencil.options)) return false
    size++
  }
  return size === stencil.size
}

/** Such as a label, or the frozen options that come from the config. */
function isFixed(value: unknown): boolean {
  return value instanceof Object
    ? Object.isFrozen(value) && !(value instanceof Date)
    : !String(value).includes(GAP)
}

/** Without indentation, and in plain ASCII, which is encoded much faster. */
function compact(markup: string): string {
  return markup
    .replace(/^ +</gm, '<')
    .replace(/[\u{a0}-\u{10ffff}]/gu, (letter) => `&#${letter.codePointAt(0)};`)
}
