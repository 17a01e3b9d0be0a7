import { phrase } from '../../shared/languages/phrase.ts'
import { shortened } from '../cells.ts'
import { isHeader } from '../columns.ts'
import { guessMeaning } from '../status/column-names.ts'
import { ImportError, type Table } from '../table.ts'
import { tableOf } from './records.ts'
import { checkSize, LONGEST_COLUMN_NAME } from './size.ts'

const DEEPEST = 100

/** A list of objects, an object that holds one such list, or JSON Lines. A list's rows count from 1. */
export function readJson(text: string, whole: unknown): Table {
  const records = parseWhole(text, whole) ?? parseLines(text)
  checkSize(records.length, 1, text.length)
  return tableOf(
    'json',
    records.map(({ line, value }) => {
      const isObject = value instanceof Object && !Array.isArray(value)
      return {
        line,
        values: flatten(isObject ? value : {}),
        problem: isObject ? undefined : phrase('It is not a JSON object.'),
      }
    }),
    text.length,
  )
}

function parseWhole(text: string, whole: unknown): { line: number; value: unknown }[] | undefined {
  if (whole === undefined && !text.trimStart().startsWith('[')) return undefined
  if (!(whole instanceof Object)) throw notJson()
  const list: unknown[] = Array.isArray(whole) ? whole : listIn(whole)
  return list.map((value, index) => ({ line: index + 1, value }))
}

function listIn(whole: object): unknown[] {
  // A realm of Keycloak's has many other lists.
  if ('realm' in whole && 'users' in whole && Array.isArray(whole.users)) return whole.users
  const named = Object.entries(whole).flatMap(([key, value]) =>
    typeof value === 'string' ? key : [],
  )
  // One line of JSON Lines is a user, whose own lists are not the users.
  if (isHeader(named, []) && !('users' in whole)) return [whole]
  const lists = Object.entries(whole).filter(
    ([, value]) => Array.isArray(value) && value[0] instanceof Object,
  )
  const [first, second] = lists
  const isOfShut = lists.some(([key]) => {
    const guess = guessMeaning(key.slice(0, LONGEST_COLUMN_NAME))
    return guess && guess.meaning === 'locked'
  })
  const users = lists.find(([key]) => key === 'users') ?? (second ? undefined : first)
  if (!first) return [whole]
  if (users && !isOfShut) return users[1]
  throw new ImportError(
    phrase('The file has the lists {names}. Make it one list of users, with a status for each.', {
      names: shortened(lists.map(([key]) => key).join(', ')),
    }),
  )
}

function parseLines(text: string): { line: number; value: unknown }[] {
  const lines = text
    .split('\n')
    .flatMap((each, index) => (each.trim() ? [{ line: index + 1, value: tryParse(each) }] : []))
  if (!lines.some(({ value }) => value instanceof Object)) throw notJson()
  return lines
}

function notJson(): ImportError {
  return new ImportError(phrase('The file begins like JSON, but is not valid JSON.'))
}

// JSON.parse's own message quotes the text, which may hold a password.
export function tryParse(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/** Nested keys are joined with dots, and the items of a list with semicolons. */
export function flatten(record: object, path = ''): Map<string, string | null> {
  const cells = new Map<string, string | null>()
  const add = (value: unknown, name: string, depth: number): void => {
    if (depth > DEEPEST) throw new ImportError(phrase('The JSON in the file is nested too deeply.'))
    if (!(value instanceof Object)) {
      const [earlier, text] = [cells.get(name), value === null ? null : String(value)]
      cells.set(name, earlier ? `${earlier};${text ?? ''}` : text)
    } else if (Array.isArray(value)) {
      if (value.length === 0) add('', name, depth)
      for (const item of value) add(item, name, depth + 1)
    } else {
      for (const [key, item] of Object.entries(value))
        add(item, (name ? `${name}.${key}` : key).slice(-LONGEST_COLUMN_NAME), depth + 1)
    }
  }
  add(record, path, 0)
  return cells
}
