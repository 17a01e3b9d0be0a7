import { type Html, raw, toMarkup } from '../../views/html.ts'

type Options = Record<string, unknown>

interface Stencil {
  options: Options
  size: number
  /** The markup before and after the value. A password field has no place for one. */
  parts: string[]
}

// Input with a NUL is refused, so no label can hold this.
const GAP = '\0'
const MOST_NAMES = 1000
const MOST_PER_NAME = 8

/**
 * A plain input looks the same to everyone but for its value, and drawing fields was the largest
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
    let stencil = known.find((each) => fits(each, options))
    if (!stencil) {
      if (known.length >= MOST_PER_NAME || this.#byName.size >= MOST_NAMES) return undefined
      const { value: _, ...rest } = options
      if (Object.values(rest).some((each) => each instanceof Object || String(each).includes(GAP)))
        return undefined
      stencil = {
        options: rest,
        size: Object.keys(rest).length,
        parts: String(draw(GAP)).split(GAP),
      }
      this.#byName.set(name, [...known, stencil])
    }
    const [before = '', after] = stencil.parts
    return raw(after === undefined ? before : before + toMarkup(text) + after)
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
