import { didYouMean, SetupError } from '../../shared/setup-error.ts'
import { wordsOf } from '../../shared/words.ts'
import { camelCase } from './names.ts'

const SYSTEM_COLUMNS = ['ctid', 'xmin', 'xmax', 'cmin', 'cmax', 'tableoid']
const TAKEN = ['id', 'ownerId', 'createdAt', 'action', 'submit', ...SYSTEM_COLUMNS]

export interface ColumnSpec {
  type: string
  key: string
  sqlName: string
  /** What follows the type, as in `choice:low,high`. */
  argument: string
}

interface Type {
  /** An example, for a type that needs one. */
  needs?: string
  /** Whether its column holds an id, and is named so. */
  isKey?: boolean
}

/** Reads `title:string` and its like. */
export function parseSpecs<Found extends object>(
  specs: string[],
  types: Record<string, Found & Type>,
  taken: string[] = [],
): (ColumnSpec & Found)[] {
  const columns: (ColumnSpec & Found)[] = []
  for (const spec of specs) {
    const [, given = '', type = 'string', argument = ''] =
      /^([a-z][\w-]{0,39})(?::([^:]*)(?::(.*))?)?$/i.exec(spec) ?? []
    const found = Object.hasOwn(types, type) ? types[type] : undefined
    if (!given) throw new SetupError(`"${spec}" is not a column. Write it like title:string.`)
    if (!found) {
      const names = Object.keys(types)
      throw new SetupError(
        `"${spec}" has no known type.${didYouMean(type, names)} Use ${names.join(', ')}.`,
      )
    }
    if (Boolean(argument) !== Boolean(found.needs))
      throw new SetupError(
        `Write "${spec}" like ${[given, type, found.needs].filter(Boolean).join(':')}.`,
      )
    const name = found.isKey && wordsOf(given).at(-1) !== 'id' ? `${given}_id` : given
    const key = camelCase(name)
    if ([...TAKEN, ...taken].includes(key) || key in {} || columns.some((each) => each.key === key))
      throw new SetupError(`The column name "${given}" is taken. Choose another.`)
    columns.push({ ...found, type, key, sqlName: wordsOf(name).join('_'), argument })
  }
  return columns
}
