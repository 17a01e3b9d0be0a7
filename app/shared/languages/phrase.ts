export type Values = Record<string, unknown>

/** Translates `text`, which is its own key, and fills its `{placeholders}` from `values`. */
export type Translate = (text: string, values?: Values) => string

/** A text from code that does not know who will read it. */
export type Phrase = [text: string, values?: Values]

const PLACEHOLDER = /\{(\w+)\}/g

/** Marks a text for the catalogs. Translate it later with `t(...phrase)`. */
export function phrase(text: string, values?: Values): Phrase {
  return [text, values]
}

export function placeholdersOf(text: string): string[] {
  return [...text.matchAll(PLACEHOLDER)].map(([, name = '']) => name)
}

/** A loop, because most pages come here, and a replacing function is slow. */
export function fillIn(text: string, values: Values, write: (value: unknown) => string): string {
  let filled = ''
  let done = 0
  for (let close = text.indexOf('}'); close !== -1; close = text.indexOf('}', close + 1)) {
    const open = text.lastIndexOf('{', close)
    const name = text.slice(open + 1, close)
    if (open < done || !Object.hasOwn(values, name)) continue
    filled += text.slice(done, open) + write(values[name] ?? '')
    done = close + 1
  }
  return filled + text.slice(done)
}

export const untranslated: Translate = (text, values = {}) => fillIn(text, values, String)

/** The scope of a function that only words messages for whoever is asking. */
export interface Translating {
  caller: { readonly t: Translate }
}
