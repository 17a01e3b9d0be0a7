import { phrase } from '../../../language/phrase.ts'
import { ImportError, type Table, tableOf } from '../table.ts'

/** A list of objects, an object that holds one such list, or JSON Lines. A list's rows count from 1. */
export function readJson(text: string): Table {
  const records = parseWhole(text) ?? parseLines(text)
  return tableOf(
    'json',
    records.map(({ line, value }) => {
      const isObject = value instanceof Object && !Array.isArray(value)
      return {
        line,
        values: new Map(isObject ? flatten(value, '') : []),
        problem: isObject ? undefined : phrase('It is not a JSON object.'),
      }
    }),
  )
}

function parseWhole(text: string): { line: number; value: unknown }[] | undefined {
  const whole = tryParse(text)
  if (whole === undefined && !text.trimStart().startsWith('[')) return undefined
  if (!(whole instanceof Object))
    throw new ImportError(phrase('The file begins like JSON, but is not valid JSON.'))
  const isList = (value: unknown): value is unknown[] =>
    Array.isArray(value) && value[0] instanceof Object
  const list: unknown[] = Array.isArray(whole)
    ? whole
    : (Object.values(whole).find(isList) ?? [whole])
  return list.map((value, index) => ({ line: index + 1, value }))
}

function parseLines(text: string): { line: number; value: unknown }[] {
  return text
    .split('\n')
    .flatMap((each, index) => (each.trim() ? [{ line: index + 1, value: tryParse(each) }] : []))
}

// JSON.parse's own message quotes the text, which may hold a password.
function tryParse(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

function flatten(record: object, prefix: string): [string, string | null][] {
  return Object.entries(record).flatMap(([key, value]): [string, string | null][] => {
    if (Array.isArray(value)) return [[prefix + key, value.join(';')]]
    if (value instanceof Object)
      return prefix ? [[prefix + key, JSON.stringify(value)]] : flatten(value, `${key}.`)
    return [[prefix + key, value === null ? null : String(value)]]
  })
}
