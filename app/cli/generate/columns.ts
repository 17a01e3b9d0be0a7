import { sentenceCase } from '../../shared/words.ts'
import { type ColumnSpec, parseSpecs } from './specs.ts'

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

export interface Column extends ColumnType, ColumnSpec {
  label: string
  isRequired: boolean
  isNullable: boolean
}

/** The first that is not a checkbox is the required one. */
export function parseColumns(specs: string[]): Column[] {
  const parsed = parseSpecs(specs, TYPES)
  const required = parsed.find(({ type }) => type !== 'boolean')
  return parsed.map((column) => ({
    ...column,
    label: sentenceCase(column.sqlName.replaceAll('_', ' ')),
    isRequired: column === required,
    isNullable: column !== required && column.type !== 'boolean',
  }))
}
