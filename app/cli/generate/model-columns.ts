import { SetupError } from '../../shared/setup-error.ts'
import { type ColumnSpec, parseSpecs } from './specs.ts'

interface ColumnType {
  /** Its Drizzle builder, what that takes after the name, and what follows it. */
  builder: string
  config?: string
  suffix?: string
  /** Its options in the model. */
  field?: string
  /** Two values for the generated test, as source text. One that has none is never required. */
  samples?: [string, string]
  /** Whether the list shows it. */
  isListed?: false
  needs?: string
  isKey?: boolean
}

const LONG = { builder: 'text', isListed: false } as const
const FILES = { builder: 'jsonb', isListed: false } as const

const TYPES: Record<string, ColumnType> = {
  string: { builder: 'text', samples: ["'First'", "'Second'"] },
  text: { ...LONG, field: "type: 'longText'", samples: ["'Some words'", "'Other words'"] },
  markdown: { ...LONG, field: "type: 'markdown'", samples: ["'**Bold** words'", "'Other words'"] },
  boolean: { builder: 'boolean', suffix: '.notNull().default(false)', samples: ['true', 'false'] },
  integer: { builder: 'integer', samples: ['3', '4'] },
  decimal: { builder: 'numeric', samples: ["'1.5'", "'2.25'"] },
  money: {
    builder: 'numeric',
    config: '{ precision: 12, scale: 2 }',
    field: "type: 'money', currency: 'EUR'",
    samples: ["'12.50'", "'99.99'"],
  },
  date: { builder: 'date', samples: ["'2030-01-31'", "'2031-02-28'"] },
  datetime: {
    builder: 'timestamp',
    config: '{ withTimezone: true }',
    samples: ["'2030-01-31T09:30'", "'2031-02-28T18:00'"],
  },
  email: {
    builder: 'text',
    field: "type: 'email'",
    samples: ["'one@example.org'", "'two@example.org'"],
  },
  url: {
    builder: 'text',
    field: "type: 'url'",
    samples: ["'https://example.org/1'", "'https://example.org/2'"],
  },
  choice: { builder: 'text', needs: 'low,normal,high' },
  references: { builder: 'integer', needs: 'categories', isKey: true },
  user: {
    builder: 'integer',
    suffix: ".references(() => users.id, { onDelete: 'set null' })",
    isKey: true,
  },
  file: { ...FILES, suffix: '.$type<StoredFile>()', field: "type: 'file'" },
  files: { ...FILES, suffix: '.$type<StoredFile[]>()', field: "type: 'files'" },
}

export type ModelColumn = ColumnSpec & ColumnType & { isRequired: boolean }

/** The first that is typed or chosen is the required one. */
export function parseModelColumns(specs: string[], taken: string[]): ModelColumn[] {
  const columns = parseSpecs(specs, TYPES, taken).map((column) =>
    column.type === 'choice' ? { ...column, ...choicesIn(column.argument) } : column,
  )
  const required = columns.find(({ type, samples }) => samples && type !== 'boolean')
  return columns.map((column) => ({ ...column, isRequired: column === required }))
}

function choicesIn(list: string): Pick<ColumnType, 'config' | 'samples'> {
  const choices = [...new Set(list.split(',').map((each) => each.trim()))].filter(Boolean)
  const quoted = choices.map((each) => `'${each.replace(/['\\]/g, '\\$&')}'`)
  const [first, second = first] = quoted
  if (!first || !second) throw new SetupError('List the choices, as in choice:low,normal,high.')
  return { config: `{ enum: [${quoted.join(', ')}] }`, samples: [first, second] }
}
