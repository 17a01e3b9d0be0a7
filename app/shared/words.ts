/** `dueAt`, `due_at` and `due-at` all give due and at. */
export function wordsOf(name: string): string[] {
  return name
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\p{M}\d]+/u)
    .filter(Boolean)
}

export function sentenceCase(text: string): string {
  return text.replace(/^./u, (first) => first.toUpperCase())
}

/** What a person reads for a name from code. */
export function labelOf(name: string): string {
  return sentenceCase(wordsOf(name).join(' '))
}
