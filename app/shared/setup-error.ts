import { closest, distance } from 'fastest-levenshtein'

/** A mistake by the site's author or operator. The message names the culprit and the fix. */
export class SetupError extends Error {
  override name = 'SetupError'
}

/** A sentence to append when `word` looks like a slip for one of `known`, else nothing. */
export function didYouMean(word: string, known: Iterable<string>): string {
  const candidates = [...known]
  if (candidates.length === 0) return ''
  const best = candidates.find((each) => each.startsWith(word)) ?? closest(word, candidates)
  const isNear = distance(word, best) <= Math.max(2, word.length / 3) || best.startsWith(word)
  return isNear ? ` Did you mean "${best}"?` : ''
}
