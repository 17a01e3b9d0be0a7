import { parseAccept } from 'hono/utils/accept'
import { SetupError } from '../runtime/setup-error.ts'
import { canonicalTag, readCatalogs } from './catalogs.ts'
import { Language } from './language.ts'

export interface LanguageSettings {
  /** For whoever has chosen none, and whose browser asks for none that the site has. */
  default: string
  /** By default, every language that has a catalog. */
  offered?: readonly string[]
}

const MOST_HEADERS_KEPT = 500
const LONGEST_HEADER = 200

/** The languages that a site speaks. */
export class Languages {
  readonly all: readonly Language[]
  readonly default: Language
  /** Offered or not. */
  readonly english: Language
  #names: ReadonlyMap<string, string> | undefined
  readonly #byHeader = new Map<string, Language | null>()

  constructor(root: string, settings: LanguageSettings, timeZone: string) {
    const catalogs = readCatalogs(root)
    const open = (given: string, fallback?: Language): Language => {
      const tag = canonicalTag(given) ?? given
      const [base, own] = [catalogs.get(baseOf(tag)), catalogs.get(tag)]
      if (canonicalTag(given) && (base || own))
        return new Language(tag, new Map([...(base ?? []), ...(own ?? [])]), timeZone, fallback)
      throw new SetupError(
        `The config's languages name "${given}", which has no catalog. Create languages/${given}.json, or use one of ${[...catalogs.keys()].join(', ')}.`,
      )
    }
    this.english = open('en')
    this.default = open(settings.default, this.english)
    const others = [...new Set(settings.offered ?? catalogs.keys())].map((tag) =>
      open(tag, this.english),
    )
    this.all = [this.default, ...others.filter(({ tag }) => tag !== this.default.tag)]
  }

  get names(): ReadonlyMap<string, string> {
    this.#names ??= Object.freeze(new Map(this.all.map(({ tag, name }) => [tag, name])))
    return this.#names
  }

  /** That very language, or else another region's. */
  find(tag: string | null | undefined): Language | undefined {
    if (!tag) return undefined
    const asked = tag.toLowerCase()
    return (
      this.all.find((each) => each.tag.toLowerCase() === asked) ??
      this.all.find((each) => each.tag === baseOf(asked)) ??
      this.all.find((each) => baseOf(each.tag) === baseOf(asked))
    )
  }

  /** The best for an `Accept-Language` header, if it names any of the site's. */
  accepted(header: string | null): Language | undefined {
    if (!header) return undefined
    const known = this.#byHeader.get(header)
    if (known !== undefined) return known ?? undefined
    const wishes = parseAccept(header.slice(0, LONGEST_HEADER)).filter(({ q }) => q > 0)
    const best = wishes.flatMap(({ type }) => this.find(type) ?? [])[0]
    if (this.#byHeader.size >= MOST_HEADERS_KEPT) this.#byHeader.clear()
    if (header.length <= LONGEST_HEADER) this.#byHeader.set(header, best ?? null)
    return best
  }
}

function baseOf(tag: string): string {
  return tag.replace(/-.*/s, '')
}
