/** Translates `text`, which is its own key, and fills its `{placeholders}` from `values`. */
export type Translate = (text: string, values?: Record<string, unknown>) => string

export const english: Translate = (text, values) => {
  if (!values) return text
  return text.replace(/\{(\w+)\}/g, (placeholder, name: string) =>
    Object.hasOwn(values, name) ? String(values[name] ?? '') : placeholder,
  )
}
