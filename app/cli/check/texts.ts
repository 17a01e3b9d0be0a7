import type { Setup } from '../../portal/options.ts'
import { packageRoot } from '../../shared/files/package-root.ts'
import { readCatalogs, readCatalogsIn } from '../../shared/languages/catalogs.ts'
import { baseOf, lineageOf } from '../../shared/languages/tags.ts'
import type { Mention } from './names.ts'
import { type Problem, warningAt } from './problem.ts'

/**
 * Finds the texts that a catalog of the site's lacks. Unless the config names the language, a file
 * with no translated text at all is taken to be meant that way.
 */
export function checkTexts({ root, config: { languages } }: Setup, mentions: Mention[]): Problem[] {
  const texts = mentions.filter(({ kind, name }) => kind === 'text' && /\p{L}/u.test(name))
  const all = readCatalogs(root)
  const builtIn = readCatalogsIn(packageRoot)
  const named = [languages.default, ...(languages.offered ?? [])]
  const catalogs = [...readCatalogsIn(root)].filter(
    ([tag]) => baseOf(tag) !== 'en' && (!languages.offered || named.includes(tag)),
  )

  const lacking = new Map<Mention, string[]>()
  for (const [tag, own] of catalogs) {
    const isOwn = ({ name }: Mention): boolean => own.has(name) && !builtIn.get(tag)?.has(name)
    const begun = new Set(texts.filter(isOwn).map(({ path }) => path))
    for (const text of texts) {
      if (!named.includes(tag) && !begun.has(text.path)) continue
      if (lineageOf(tag).some((each) => all.get(each)?.has(text.name))) continue
      lacking.set(text, [...(lacking.get(text) ?? []), `languages/${tag}.json`])
    }
  }
  return [...lacking].map(([text, files]) =>
    warningAt(text, `${JSON.stringify(text.name)} is missing from ${files.join(', ')}.`),
  )
}
