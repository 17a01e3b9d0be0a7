import { type Html, raw, toMarkup } from '../../shared/templates/html.ts'

type Options = Record<string, unknown>

interface DrawnField {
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
const MAX_NAMES = 1000
const MAX_PER_NAME = 8

/**
 * A field looks the same to everyone but for its value, so each is drawn once and then only filled in.
 * This is worth a fifth of the profile page's rate.
 */
export class FieldCache {
  readonly #byName = new Map<string, DrawnField[]>()

  /** Undefined when there is no room for another, as when labels differ from user to user. */
  fill(
    name: string,
    options: Options,
    text: string,
    draw: (value: string) => Html,
  ): Html | undefined {
    const known = this.#byName.get(name) ?? []
    const chosen = options.options ? text : undefined
    let drawn = known.find((each) => each.chosen === chosen && fits(each, options))
    if (!drawn) {
      if (known.length >= MAX_PER_NAME || this.#byName.size >= MAX_NAMES) return undefined
      const { value: _, ...rest } = options
      if (!Object.values(rest).every(isFixed)) return undefined
      const parts = String(draw(chosen ?? GAP)).split(GAP)
      drawn = {
        options: rest,
        size: Object.keys(rest).length,
        chosen,
        parts,
        empty: raw(parts.join('')),
      }
      this.#byName.set(name, [...known, drawn])
    }
    // Most fields are empty, or hold no value at all.
    if (!text || drawn.parts.length === 1) return drawn.empty
    return raw(drawn.parts[0] + toMarkup(text) + drawn.parts[1])
  }
}

function fits(drawn: DrawnField, options: Options): boolean {
  let size = 0
  for (const key in options) {
    if (key === 'value') continue
    if (options[key] !== drawn.options[key] || !(key in drawn.options)) return false
    size++
  }
  return size === drawn.size
}

/** Such as a label, or the frozen options that come from the config. */
function isFixed(value: unknown): boolean {
  return value instanceof Object
    ? Object.isFrozen(value) && !(value instanceof Date)
    : !String(value).includes(GAP)
}
