import { parseAccept } from 'hono/utils/accept'
import { SetupError } from '../setup-error.ts'
import { canonicalTag, readCatalogs } from './catalogs.ts'
import { Language } from './language.ts'
import type { LanguageSettings } from './settings.ts'
import { baseOf, lineageOf, nearness } from './tags.ts'

const MAX_HEADERS_KEPT = 500
const LONGEST_HEADER = 200
const LONGEST_TAG = 35

/** The languages that a site speaks. */
export class Languages {
  readonly all: readonly Language[]
  readonly default: Language
  /** Offered or not. */
  readonly english: Language
  #names: ReadonlyMap<string, string> | undefined
  readonly #byHeader = new Map<string, Language | null>()

  constructor(root: string, settings: LanguageSettings['languages'], timeZone: string) {
    const catalogs = readCatalogs(root)
    const open = (given: string, fallback?: Language): Language => {
      const tag = canonicalTag(given) ?? given
      const layers = canonicalTag(given) ? lineageOf(tag).filter((each) => catalogs.has(each)) : []
      const entries = layers.flatMap((each) => [...(catalogs.get(each) ?? [])])
      if (layers.length > 0) return new Language(tag, new Map(entries), timeZone, fallback)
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

  /** That very language, or else the nearest of its kind: by script first, and then by region. */
  find(tag: string | null | undefined): Language | undefined {
    if (!tag || tag.length > LONGEST_TAG) return undefined
    const lower = tag.toLowerCase()
    const exact = this.all.find((each) => each.tag.toLowerCase() === lower)
    if (exact) return exact
    const asked = canonicalTag(tag) ?? canonicalTag(baseOf(tag))
    if (!asked) return undefined
    const scored = this.all.map((language) => ({ language, score: nearness(asked, language.tag) }))
    return scored.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)[0]?.language
  }

  /** The best for an `Accept-Language` header, if it names any of the site's. */
  accepted(header: string | null): Language | undefined {
    if (!header) return undefined
    const known = this.#byHeader.get(header)
    if (known !== undefined) return known ?? undefined
    const asked = parseAccept(header.slice(0, LONGEST_HEADER)).filter(({ q }) => q > 0)
    const best = asked.flatMap(({ type }) => this.find(type) ?? [])[0]
    if (this.#byHeader.size >= MAX_HEADERS_KEPT) this.#byHeader.clear()
    if (header.length <= LONGEST_HEADER) this.#byHeader.set(header, best ?? null)
    return best
  }
}
