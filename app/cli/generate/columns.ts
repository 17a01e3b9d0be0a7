import { didYouMean, SetupError } from '../../shared/setup-error.ts'
import { sentenceCase, wordsOf } from '../../shared/words.ts'
import { camelCase } from './names.ts'

interface ColumnType {
  /** Its Drizzle builder. */
  builder: string
  /** Its Zod schema, for a value that is filled in. */
  schema: string
  /** Its `type` for the field helper. */
  input?: string
  /** The expression that shows a value on a page. */
  show(value: string): string
  /** Two values for the generated test, as source text. */
  samples: [string, string]
}

const TYPES: Record<string, ColumnType> = {
  string: {
    builder: 'text',
    schema: "z.string().trim().min(1).max(200, 'Use at most 200 characters.')",
    show: (value) => value,
    samples: ["'First'", "'Second'"],
  },
  text: {
    builder: 'text',
    schema: "z.string().trim().min(1).max(10_000, 'Use at most 10,000 characters.')",
    input: 'longText',
    show: (value) => value,
    samples: ["'Some words'", "'Other words'"],
  },
  boolean: {
    builder: 'boolean',
    schema: 'z.stringbool().default(false)',
    input: 'checkbox',
    show: (value) => `${value} ? t('Yes') : t('No')`,
    samples: ['true', 'false'],
  },
  date: {
    builder: 'date',
    schema: "z.iso.date('Enter a date.').refine((day) => day >= '0001', 'Enter a date.')",
    input: 'date',
    show: (value) => `date(${value})`,
    samples: ["'2030-01-31'", "'2031-02-28'"],
  },
  integer: {
    builder: 'integer',
    schema: "z.string().trim().min(1).transform(Number).pipe(z.int32('Enter a whole number.'))",
    input: 'number',
    // Not `number`, which would write a year as 2,030.
    show: (value) => value,
    samples: ['3', '4'],
  },
}

const SYSTEM_COLUMNS = ['ctid', 'xmin', 'xmax', 'cmin', 'cmax', 'tableoid']
const TAKEN = ['id', 'ownerId', 'createdAt', 'action', 'submit', ...SYSTEM_COLUMNS]

export interface Column extends ColumnType {
  type: string
  key: string
  sqlName: string
  label: string
  isRequired: boolean
  isNullable: boolean
}

/** Reads `title:string` and its like. The first that is not a checkbox is the required one. */
export function parseColumns(specs: string[]): Column[] {
  const columns: Column[] = []
  for (const spec of specs) {
    const [, name = '', type = 'string'] = /^([a-z][\w-]{0,39})(?::(.*))?$/i.exec(spec) ?? []
    const key = camelCase(name)
    const found = Object.hasOwn(TYPES, type) ? TYPES[type] : undefined
    if (!name) throw new SetupError(`"${spec}" is not a column. Write it like title:string.`)
    if (!found) {
      const types = Object.keys(TYPES)
      throw new SetupError(
        `"${spec}" has no known type.${didYouMean(type, types)} Use ${types.join(', ')}.`,
      )
    }
    if (TAKEN.includes(key) || key in {} || columns.some((column) => column.key === key)) {
      throw new SetupError(`The column name "${name}" is taken. Choose another.`)
    }
    const isRequired = type !== 'boolean' && !columns.some((column) => column.isRequired)
    const words = wordsOf(name)
    const names = { key, sqlName: words.join('_'), label: sentenceCase(words.join(' ')) }
    columns.push({
      ...found,
      ...names,
      type,
      isRequired,
      isNullable: !isRequired && type !== 'boolean',
    })
  }
  return columns
}
