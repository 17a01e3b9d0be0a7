import { join } from 'node:path'
import { z } from 'zod'
import { listFiles } from '../files/list-files.ts'
import { packageRoot } from '../files/package-root.ts'
import { readJsonObject } from '../files/read-json.ts'
import { SetupError } from '../setup-error.ts'
import { placeholdersOf } from './phrase.ts'

const form = z.string().optional()
const pluralForms = { zero: form, one: form, two: form, few: form, many: form, other: z.string() }
const wordingSchema = z.union([z.string(), z.strictObject(pluralForms)])

/** One text, or one for each plural form of its `{count}`. */
export type Wording = z.infer<typeof wordingSchema>

/** From the English text to its wording in one language. */
export type Catalog = Map<string, Wording>

/** Each language's `languages/TAG.json`, with the site's entries laid over Portico's. */
export function readCatalogs(root: string): Map<string, Catalog> {
  const catalogs = readCatalogsIn(packageRoot)
  for (const [tag, own] of readCatalogsIn(root))
    catalogs.set(tag, new Map([...(catalogs.get(tag) ?? []), ...own]))
  return catalogs
}

export function readCatalogsIn(root: string): Map<string, Catalog> {
  const catalogs = new Map<string, Catalog>()
  for (const file of listFiles(join(root, 'languages')).filter((name) => /\.json$/i.test(name))) {
    const path = join(root, 'languages', file)
    const tag = canonicalTag(file.slice(0, -'.json'.length))
    if (!tag) throw new SetupError(`${path} is not named after a language, as pt-BR.json is.`)
    catalogs.set(tag, new Map([...(catalogs.get(tag) ?? []), ...readEntries(path)]))
  }
  return catalogs
}

export function canonicalTag(text: string): string | undefined {
  try {
    return /^[a-z]{2,3}(-|$)/i.test(text) ? Intl.getCanonicalLocales(text)[0] : undefined
  } catch {
    return undefined
  }
}

function readEntries(path: string): [string, Wording][] {
  const entries = Object.entries(readJsonObject(path, { isUnicodeOnly: true }))
  return entries.flatMap(([text, given]): [string, Wording][] => {
    const wording = wordingSchema.safeParse(given).data
    if (wording === undefined) {
      throw new SetupError(
        `${path}: "${text}" needs a text, or plural forms such as { "one": "…", "other": "…" }.`,
      )
    }
    const known = [...placeholdersOf(text), ...(typeof wording === 'string' ? [] : ['count'])]
    const stray = placeholdersOf(JSON.stringify(wording)).find((name) => !known.includes(name))
    if (stray) throw new SetupError(`${path}: "${text}" has no placeholder {${stray}}.`)
    // An empty one is still to be translated.
    return (typeof wording === 'string' ? wording : wording.other) ? [[text, wording]] : []
  })
}
