import type { Language } from '../../shared/languages/language.ts'
import type { Html } from '../../shared/templates/html.ts'

/** The value, or a message for the person who typed it. The message is translated, with its `values`. */
export type Parsed<Value> = { value: Value } | { message: string; values?: Record<string, unknown> }

/**
 * All that Portico knows about one kind of field. None of its methods is given an empty value.
 *
 * @example
 * const colour: FieldKind<string> = {
 *   input: { type: 'color' },
 *   parse: (text) => (/^#[\da-f]{6}$/.test(text) ? { value: text } : { message: 'Choose a colour.' }),
 * }
 */
export interface FieldKind<Value = unknown> {
  /** Reads and checks what was typed. */
  parse(text: string, language: Language): Parsed<Value>
  /** What its control holds, which `parse` must take back. By default the value as a string. */
  format?(value: Value, language: Language): string
  /** What a page shows. By default what its control holds. */
  show?(value: Value, language: Language): string | Html
  /** Its cell in a CSV file. By default what its control holds. */
  export?(value: Value, language: Language): string | number | bigint
  /** The options of its control, as the `field` helper takes them. */
  input?: Record<string, unknown>
  /** How a list is filtered by it: by one value, which is the default, between two, or by a part of its text. */
  filter?: 'equal' | 'range' | 'contains'
  /** Whether it takes several lines. */
  isLong?: boolean
}

/** One that reads the same in every language. */
export interface PlainKind<Value> extends FieldKind<Value> {
  parse(text: string): Parsed<Value>
}

export function formatValue<Value>(
  kind: FieldKind<Value>,
  value: Value | null | undefined,
  language: Language,
): string {
  if (value === null || value === undefined) return ''
  return kind.format?.(value, language) ?? String(value)
}

/** The same kind, for a column that holds its values in another type. */
export function storedAs<Value, Stored>(
  kind: FieldKind<Value>,
  toStored: (value: Value) => Stored,
  fromStored: (stored: Stored, language: Language) => Value,
): FieldKind<Stored> {
  const format = (stored: Stored, language: Language): string =>
    formatValue(kind, fromStored(stored, language), language)
  return {
    ...kind,
    format,
    parse(text, language) {
      const parsed = kind.parse(text, language)
      return 'value' in parsed ? { value: toStored(parsed.value) } : parsed
    },
    show: (stored, language) =>
      kind.show?.(fromStored(stored, language), language) ?? format(stored, language),
    export: (stored, language) =>
      kind.export?.(fromStored(stored, language), language) ?? format(stored, language),
  }
}
