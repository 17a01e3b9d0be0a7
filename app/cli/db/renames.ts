// drizzle-kit can only ask about a rename in a terminal. These answer for it, by changing what it compares.
import type { DrizzleSnapshotJSON } from 'drizzle-kit/api'
import { didYouMean, SetupError } from '../../shared/setup-error.ts'

type Snapshot = DrizzleSnapshotJSON

/** Something that has gone and something that has come, as `--rename` spells them. */
interface Doubt {
  gone: string
  come: string
  canBeRenamed: boolean
}

const RENAMABLE = { tables: 'TABLE', enums: 'TYPE' } as const
const KINDS = ['tables', 'enums', 'schemas', 'sequences', 'views', 'roles', 'policies'] as const

export function possibleRename(before: Snapshot, after: Snapshot): Doubt | undefined {
  const doubtIn = (
    old: object,
    current: object,
    prefix: string,
    canBeRenamed: boolean,
  ): Doubt[] => {
    const gone = Object.keys(old).find((name) => !(name in current))
    const come = Object.keys(current).find((name) => !(name in old))
    return gone && come
      ? [
          {
            gone: shortName(prefix + gone),
            come: shortName(come),
            canBeRenamed: canBeRenamed && schemaOf(gone) === schemaOf(come),
          },
        ]
      : []
  }
  return [
    ...KINDS.flatMap((kind) =>
      doubtIn(before[kind] ?? {}, after[kind] ?? {}, '', kind in RENAMABLE),
    ),
    ...Object.keys(before.tables).flatMap((name) =>
      doubtIn(before.tables[name].columns, after.tables[name]?.columns ?? {}, `${name}.`, true),
    ),
  ][0]
}

/** The statements for each `OLD=NEW`, and the schema as they leave it. */
export function applyRenames(
  before: Snapshot,
  after: Snapshot,
  renames: string[],
): { renamed: Snapshot; statements: string[] } {
  const renamed = structuredClone(before)
  const pairs = renames.map((text) => {
    const [, old, current] = /^([^=]+)=([^=]+)$/.exec(text) ?? []
    if (old && current) return { old, current }
    throw new SetupError(`--rename is "${text}". Write OLD=NEW, or TABLE.OLD=NEW for a column.`)
  })
  // Tables first, so that a column can go by either name of its table.
  const newNames = new Map<string, string>()
  const statements: string[] = []
  const columns = pairs.filter(({ old, current }) => {
    const kind = keyIn(renamed.tables, old) ? 'tables' : keyIn(renamed.enums, old) && 'enums'
    if (!kind) return true
    statements.push(...renameObject(renamed, after, kind, old, current))
    newNames.set(old, old.replace(/[^.]*$/, lastPart(current)))
    return false
  })
  for (const { old, current } of columns) {
    const table = old.replace(/\.?[^.]*$/, '')
    const key = keyIn(renamed.tables, newNames.get(table) ?? table)
    if (!key) throw notFound(old, 'the last migration', namesIn(before))
    statements.push(renameColumn(renamed, after, key, lastPart(old), lastPart(current)))
  }
  if (statements.length > 0) statements.push(...renameUniqueKeys(renamed, after))
  return { renamed, statements }
}

/** What both have. Going by way of it, everything new is added before anything old is dropped. */
export function unionOf(before: Snapshot, after: Snapshot): Snapshot {
  const union = structuredClone(before)
  for (const kind of KINDS) union[kind] = { ...after[kind], ...union[kind] }
  for (const key of Object.keys(union.tables)) {
    const table = structuredClone(union.tables[key])
    table.columns = { ...after.tables[key]?.columns, ...table.columns }
    // Keys and indexes wait, as they may rest on a later change or take an old one's name.
    if (!before.tables[key]) Object.assign(table, { foreignKeys: {}, indexes: {} })
    union.tables[key] = table
  }
  return union
}

function renameObject(
  snapshot: Snapshot,
  after: Snapshot,
  kind: keyof typeof RENAMABLE,
  old: string,
  current: string,
): string[] {
  const oldKey = keyIn(snapshot[kind], old) ?? old
  const name = lastPart(current)
  const key = oldKey.replace(/[^.]*$/, name)
  if (!after[kind][key])
    throw notFound(current, 'the schema', Object.keys(after[kind]).map(shortName))
  if (snapshot[kind][key]) throw isThere(current)
  const statement = `ALTER ${RENAMABLE[kind]} ${quoted(oldKey)} RENAME TO "${name}";`
  snapshot[kind][key] = { ...snapshot[kind][oldKey], name }
  delete snapshot[kind][oldKey]
  if (kind === 'tables') return [statement, ...followTable(oldKey, key)]
  for (const table of Object.keys(snapshot.tables)) {
    const { columns } = snapshot.tables[table]
    for (const column of Object.keys(columns).map((each) => columns[each])) {
      const [type, ...dimensions] = column.type.split('[')
      if (`${column.typeSchema}.${type}` === oldKey) column.type = [name, ...dimensions].join('[')
    }
  }
  return [statement]
}

/** A model's history and files know their table by its name. */
function followTable(old: string, current: string): string[] {
  const [from, to] = [old, current].map((key) => `'${shortName(key).replaceAll("'", "''")}'`)
  return ['row_changes', 'files'].map(
    (table) => `UPDATE "portico"."${table}" SET "table_name" = ${to} WHERE "table_name" = ${from};`,
  )
}

function renameColumn(
  snapshot: Snapshot,
  after: Snapshot,
  table: string,
  old: string,
  name: string,
): string {
  const { columns } = snapshot.tables[table]
  const wanted = after.tables[table]?.columns ?? {}
  if (!columns[old]) throw notFound(old, `the table ${shortName(table)}`, Object.keys(columns))
  if (!wanted[name]) throw notFound(name, `the schema of ${shortName(table)}`, Object.keys(wanted))
  if (columns[name]) throw isThere(name)
  columns[name] = { ...columns[old], name }
  delete columns[old]
  const keys = snapshot.tables[table].uniqueConstraints
  for (const key of Object.keys(keys))
    keys[key].columns = keys[key].columns.map((each: string) => (each === old ? name : each))
  return `ALTER TABLE ${quoted(table)} RENAME COLUMN "${old}" TO "${name}";`
}

/** Their names follow their table's and columns'. Dropping one fails if a foreign key rests on it. */
function renameUniqueKeys(snapshot: Snapshot, after: Snapshot): string[] {
  return Object.keys(snapshot.tables).flatMap((table) => {
    const keys = snapshot.tables[table].uniqueConstraints
    const wanted = after.tables[table]?.uniqueConstraints ?? {}
    return Object.keys(keys).flatMap((old) => {
      const name = Object.keys(wanted).find(
        (each) => !keys[each] && `${wanted[each].columns}` === `${keys[old].columns}`,
      )
      if (!name || wanted[old]) return []
      keys[name] = { ...keys[old], name }
      delete keys[old]
      return `ALTER TABLE ${quoted(table)} RENAME CONSTRAINT "${old}" TO "${name}";`
    })
  })
}

function notFound(name: string, place: string, known: string[]): SetupError {
  return new SetupError(
    `--rename names "${name}", which is not in ${place}.${didYouMean(name, known) || ' Use the names that the database has.'}`,
  )
}

function isThere(name: string): SetupError {
  return new SetupError(`--rename cannot make "${name}", because the database has that already.`)
}

function namesIn({ tables }: Snapshot): string[] {
  return Object.keys(tables)
    .flatMap((key) => [key, ...Object.keys(tables[key].columns).map((name) => `${key}.${name}`)])
    .map(shortName)
}

function keyIn(objects: object, name: string): string | undefined {
  return [`public.${name}`, name].find((key) => Object.hasOwn(objects, key))
}

function shortName(key: string): string {
  return key.replace(/^public\./, '')
}

function schemaOf(key: string): string {
  return key.replace(/[^.]*$/, '')
}

function lastPart(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1)
}

function quoted(key: string): string {
  return `"${shortName(key).replace('.', '"."')}"`
}
