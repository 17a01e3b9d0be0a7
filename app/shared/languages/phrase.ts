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

/** Braces around anything but the name of a value stay as they are. */
export function fillIn(text: string, values: Values, write: (value: unknown) => string): string {
  return text.replace(/\{([^{}]*)\}/g, (braced, name: string) =>
    Object.hasOwn(values, name) ? write(values[name] ?? '') : braced,
  )
}

export const untranslated: Translate = (text, values = {}) => fillIn(text, values, String)

/** The scope of a function that only words messages for whoever is asking. */
export interface Translating {
  caller: { readonly t: Translate }
}
