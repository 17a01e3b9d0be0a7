// Language tags, such as zh-TW. `Intl` knows the script and the region that each implies.

export function baseOf(tag: string): string {
  return tag.replace(/-.*/s, '')
}

/** The catalogs that a language rests on, the most general first: zh, zh-Hant, zh-TW. */
export function lineageOf(tag: string): string[] {
  const { language, script } = new Intl.Locale(tag).maximize()
  return [language, `${language}-${script}`, tag]
}

/** How well `offered` serves a reader of `asked`: 0 for another language, and higher the nearer. */
export function nearness(asked: string, offered: string): number {
  const [wanted, given] = [expand(asked), expand(offered)]
  if (wanted.language !== given.language) return 0
  const { region } = new Intl.Locale(offered)
  const byRegion = region ? (region === wanted.region ? 2 : 0) : 1
  return 1 + (wanted.script === given.script ? 3 : 0) + byRegion
}

function expand(tag: string): Intl.Locale {
  // Browsers send either name for written Norwegian.
  return new Intl.Locale(tag.replace(/^no\b/, 'nb')).maximize()
}
