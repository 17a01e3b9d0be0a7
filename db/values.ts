// The drivers disagree about a few types. Both are given these, so that results are the same.

interface Conversion {
  /** PostgreSQL type ids. */
  types: number[]
  parse(text: string): unknown
  serialize(value: unknown): string
}

export const conversions: Conversion[] = [
  {
    // bigint, as count(*) returns it: a number wherever a number is exact.
    types: [20],
    parse: (text) => (Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text)),
    serialize: String,
  },
  {
    // date, timestamp, timestamptz: left as text, which Drizzle's columns convert.
    types: [1082, 1114, 1184],
    parse: (text) => text,
    serialize: (value) => (value instanceof Date ? value.toISOString() : String(value)),
  },
  {
    // json, jsonb: Drizzle hands over JSON text, which must not be encoded twice.
    types: [114, 3802],
    parse: (text) => JSON.parse(text),
    serialize: (value) => (typeof value === 'string' ? value : JSON.stringify(value)),
  },
]
