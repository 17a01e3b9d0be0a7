// drizzle-kit writes each change as if its table were empty.
import type { DrizzleSnapshotJSON } from 'drizzle-kit/api'

const TABLE = '((?:"[^"]+"\\.)?"[^"]+")'
const CHANGES_TYPE = new RegExp(
  `^ALTER TABLE ${TABLE} ALTER COLUMN "([^"]+)" SET DATA TYPE (.+?)( USING .*)?;$`,
)
const ADDS_COLUMN = new RegExp(`^ALTER TABLE ${TABLE} ADD COLUMN "([^"]+)" (.*);$`)
const REQUIRES_VALUE = new RegExp(`^ALTER TABLE ${TABLE} ALTER COLUMN "([^"]+)" SET NOT NULL`)
const ADDS_RULE = new RegExp(
  `^(?:ALTER TABLE ${TABLE} ADD (?:CONSTRAINT "[^"]+" )?(?:UNIQUE|PRIMARY|FOREIGN|CHECK)|CREATE UNIQUE INDEX .*? ON ${TABLE})`,
)
const ADDS_IDENTITY = new RegExp(`^ALTER TABLE ${TABLE} ALTER COLUMN "([^"]+)" ADD GENERATED`)
const RENAMES = new RegExp(`^ALTER TABLE ${TABLE} RENAME (?:COLUMN "([^"]+)" )?TO "([^"]+)"`)

const TEXT = /^(text|varchar|char)\b[^[]*$/
const WHOLE_NUMBER = /^(smallint|integer|bigint|(small|big)?serial)$/
/** PostgreSQL converts within each of these by itself. */
const FAMILIES = [
  /^(smallint|integer|bigint|(small|big)?serial|numeric|real|double)[^[]*$/,
  /^(date|timestamp)[^[]*$/,
  /^time\b[^[]*$/,
  /^jsonb?$/,
  /^(text|varchar|char)\b.*\[/,
  /^(smallint|integer|bigint|numeric|real|double).*\[/,
]
const WIDENS = [/^(smallint|integer|serial) (integer|bigint|numeric)$/, /^json jsonb$/, / text$/]

interface Column {
  type: string
  default?: unknown
}

export interface Migration {
  statements: string[]
  warnings: string[]
}

/** Adds what a change of type needs, and warns of each statement that rows can make fail or that loses them. */
export function forExistingRows(
  given: string[],
  before: DrizzleSnapshotJSON,
  after: DrizzleSnapshotJSON,
): Migration {
  // Dropping a table takes the keys that refer to it along, and drizzle-kit then drops them again.
  const dropsTable = given.some((statement) => statement.includes('DROP TABLE'))
  const statements = given
    .toSorted((a, b) => rankOf(a) - rankOf(b))
    .map((statement) =>
      statement
        .trim()
        .replace(' DROP CONSTRAINT "', dropsTable ? ' DROP CONSTRAINT IF EXISTS "' : '$&'),
    )
  const renames = statements.flatMap((statement) => {
    const [, table, from, to] = RENAMES.exec(statement) ?? []
    return table && to ? { table: keyOf(table), from, to } : []
  })
  const oldTable = (key: string): { columns: Record<string, Column> } | undefined => {
    const rename = renames.find(
      ({ table, from, to }) => !from && table.replace(/[^.]*$/, to) === key,
    )
    return before.tables[rename?.table ?? key]
  }

  const warnings: string[] = []
  const rewritten = statements.flatMap((statement) => {
    const [, table, column = '', type = '', using] = CHANGES_TYPE.exec(statement) ?? []
    if (!table) {
      const warning = warningFor(statement, (name) => oldTable(keyOf(name)) !== undefined)
      if (warning) warnings.push(warning)
      return [statement, ...continueNumbering(statement)]
    }
    const key = keyOf(table)
    const oldName = renames.find(
      (each) => each.table === key && each.from && each.to === column,
    )?.from
    const old = oldTable(key)?.columns[oldName ?? column]
    const current: Column | undefined = after.tables[key]?.columns[column]
    if (!old || !current) return statement

    const clause =
      using && !TEXT.test(old.type) ? using : usingClause(`"${column}"`, old.type, type)
    const change = `${nameOf(table, column)} changes from ${old.type} to ${current.type}`
    if (old.type === current.type)
      warnings.push(
        `the enum ${old.type} is made anew, which fails if a row has a value that has gone.`,
      )
    else if (clause === undefined)
      warnings.push(`${change}, which fails unless you add a USING clause to the migration.`)
    else if (!WIDENS.some((pair) => pair.test(`${old.type} ${current.type}`)))
      warnings.push(`${change}. That fails if a row's value does not fit, and may round it.`)
    const alter = `ALTER TABLE ${table} ALTER COLUMN "${column}"`
    const converts = `${alter} SET DATA TYPE ${type}${clause ?? ''};`
    // The clause is not applied to a default, so that goes first and comes back afterwards.
    if (old.default === undefined || clause === '') return converts
    const restores = current.default === undefined ? [] : `${alter} SET DEFAULT ${current.default};`
    return [`${alter} DROP DEFAULT;`, converts, restores].flat()
  })
  return {
    statements: rewritten.filter((each, at) => each !== rewritten[at - 1]),
    warnings: [...new Set(warnings)],
  }
}

/** A new identity would start at 1, whatever the rows have. */
function continueNumbering(statement: string): string[] {
  const [, table, column] = ADDS_IDENTITY.exec(statement) ?? []
  if (!table) return []
  return [
    `SELECT setval(pg_get_serial_sequence('${table}', '${column}'), max("${column}")) FROM ${table};`,
  ]
}

/** drizzle-kit may add a key before its column, and a foreign key before the index that it needs. */
function rankOf(statement: string): number {
  if (/ ADD CONSTRAINT "[^"]+" FOREIGN KEY/.test(statement)) return 2
  return / ADD CONSTRAINT "[^"]+" PRIMARY KEY/.test(statement) ? 1 : 0
}

/** Empty where none is needed, and undefined where there is no plain one. */
function usingClause(column: string, from: string, to: string): string | undefined {
  // A cast to varchar would cut a long text short, where PostgreSQL by itself refuses it.
  if (TEXT.test(to) || FAMILIES.some((family) => family.test(from) && family.test(to))) return ''
  if (to.endsWith(']') || from.endsWith(']') || to.endsWith('serial')) return undefined
  // An empty form field is often stored as an empty text.
  if (TEXT.test(from)) return ` USING nullif(${column}, '')::${to}`
  if (WHOLE_NUMBER.test(from) && to === 'boolean') return ` USING ${column} <> 0`
  if (from === 'boolean' && WHOLE_NUMBER.test(to)) return ` USING ${column}::integer`
  return undefined
}

function warningFor(statement: string, isOld: (table: string) => boolean): string | undefined {
  if (/DROP (TABLE|COLUMN)/i.test(statement))
    return `this deletes data, and any index on it: ${statement}`
  if (statement.startsWith('/*'))
    return 'a primary key has gone. The migration has a comment on how to drop it by hand.'
  const [, table = '', added, definition = ''] = ADDS_COLUMN.exec(statement) ?? []
  if (added && /NOT NULL/.test(definition) && !/DEFAULT|GENERATED|serial\b/.test(definition)) {
    return `${nameOf(table, added)} is new and "not null", which fails if the table has rows. Delete this migration, give the column a default, and generate again.`
  }
  const [, holder = '', required] = REQUIRES_VALUE.exec(statement) ?? []
  if (required) {
    return `${nameOf(holder, required)} becomes "not null", which fails if a row has null there. Fill those in first, with an UPDATE in the migration.`
  }
  const ruled = ADDS_RULE.exec(statement)?.slice(1).join('')
  return ruled && isOld(ruled) ? `this fails if a row does not keep to it: ${statement}` : undefined
}

function keyOf(table: string): string {
  return (table.includes('"."') ? table : `public.${table}`).replaceAll('"', '')
}

function nameOf(table: string, column: string): string {
  return `${table.replaceAll('"', '')}.${column}`
}
