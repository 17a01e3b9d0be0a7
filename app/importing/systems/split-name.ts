/** The last word, with any particles before it. */
const LAST_NAME =
  /^(.*?)\s+((?:(?:van|von|de[lnr]?|d[aiu]|l[ae]|ten?|ter|dos|al|el|bin|ibn)\s+){0,3}\S+)$/s
/** What follows a comma without being a first name. */
const SUFFIX = /(,\s*([JS]n?r|I{2,3}|IV|Esq|Ph\.?D|M\.?D|MBA|[BM]\.?Sc|Inc|Ltd|LLC)\.?)+$/

/** Reads both `Tobias Vance` and `Vance, Tobias`. */
export function splitName(whole: string): { first: string; last: string } {
  const suffix = SUFFIX.exec(whole)?.[0] ?? ''
  const name = whole.slice(0, whole.length - suffix.length)
  const [, family, given = ''] = /^([^,]+),(.*)$/s.exec(name) ?? []
  if (family) return { first: given.trim(), last: family.trim() + suffix }
  const [, first, last] = LAST_NAME.exec(name) ?? []
  return first && last ? { first, last: last + suffix } : { first: whole, last: '' }
}
