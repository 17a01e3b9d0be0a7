import { hashesAmong } from '../accounts/hashing/lookalikes.ts'
import { fold } from '../shared/fold.ts'
import { type Phrase, phrase } from '../shared/languages/phrase.ts'
import { nameByAddress } from './address-names.ts'
import { type Column, columnsOf } from './cells.ts'
import { DateColumn } from './date-column.ts'
import { findUsers, lengthOf } from './find-users.ts'
import { openFile } from './formats/read-table.ts'
import { unguard } from './formulas.ts'
import { addGroups, checkGroupCount } from './groups.ts'
import { IGNORE, MapOption } from './map-option.ts'
import { type FieldName, Mapping } from './mapping.ts'
import { notesOn } from './notes.ts'
import type { ImportOptions } from './options.ts'
import { refuseLeftPasswords, refuseUnknownHashes } from './password-column.ts'
import { type Draft, type Reading, readRow } from './read-row.ts'
import { markRepeats, oneRowEach } from './repeats.ts'
import { CLEAR_TEXT, schemesOf } from './schemes.ts'
import { dropSharedIds, idColumn } from './source-id.ts'
import { innerColumns } from './status/inner-columns.ts'
import { surveyStatus } from './status/survey.ts'
import { systemOf } from './systems/all.ts'
import { type Converted, convert } from './systems/convert.ts'
import { columnKey, DATE_ORDERS, ImportError } from './table.ts'

export interface FileJob {
  /** Its bytes, or its path. */
  file: Uint8Array | string
  options: Omit<ImportOptions, 'onProgress'>
  fields: FieldName[]
  siteSchemes: string[]
  now: Date
}

export interface FileSummary {
  from: string | undefined
  /** Those of the group file. */
  groups: string[]
  fields: string[]
  leftOut: string[]
  notes: Phrase[]
}

const OWN_COLUMNS = ['mustchangepassword', 'passwordchangedat', 'lastlogonat', 'passwordscheme']

/** All that can be known from the file alone. It takes as long as it takes, so run it in a thread. */
export async function readFile(job: FileJob): Promise<FileSummary & { drafts: Draft[] }> {
  const { dateOrder, hashSettings } = job.options
  if (dateOrder && !DATE_ORDERS.includes(dateOrder))
    throw new ImportError(`--date-order is "${dateOrder}". Use one of ${DATE_ORDERS.join(', ')}.`)
  const content = await openFile(job.file, job.options)
  const { name, table, system, related } = await findUsers(content, job.options)
  const read = readUsers(convert(table, system, { related, hashSettings }), job)
  if (content.tables.length > 1)
    read.notes.unshift(phrase('The users are from the table "{name}".', { name }))
  if (content.note) read.notes.unshift(content.note)
  return read
}

export function readUsers(
  { table, system, added: addedColumns, notes }: Converted,
  job: Omit<FileJob, 'file'>,
): FileSummary & { drafts: Draft[] } {
  const { options, now } = job
  const { map = {}, dateOrder, onlyGroup } = options
  const { rows } = table
  const from = system?.name
  const isOwn = from === 'portico'
  if (isOwn && table.format === 'csv') for (const row of rows) row.cells = row.cells.map(unguard)
  const columns = columnsOf(table, isOwn)
  // In Portico's own export, a profile field or a group is only that, whatever its name.
  const surveyed = columns.filter(({ name }) => !(isOwn && /^(fields\.|groups$)/.test(name)))
  const ignored = Object.keys(map).flatMap((name) => (map[name] === IGNORE ? columnKey(name) : []))
  const inner = innerColumns(
    surveyed.filter(({ key }) => !ignored.includes(key)),
    lengthOf(table),
  )
  const fieldNames = job.fields.map(({ name }) => name)
  const asked = new MapOption(
    [...columns, ...inner],
    map,
    fieldNames,
    (system?.map ? system : systemOf(table.columns))?.map,
  )
  const mayShut = (column: Column): boolean =>
    asked.meaningOf(column) !== undefined ||
    asked.values.has(column) ||
    !(
      system?.settled?.test(column.key) ||
      (addedColumns.includes(column.key) && /name$|^city$|^mustchange/.test(column.key))
    )
  const mapping = new Mapping(columns, asked, job.fields)
  const schemes = schemesOf(system?.schemes, options.hash, job.siteSchemes)
  const passwords = mapping.roles.get('password')
  if (!passwords) refuseLeftPasswords(mapping)
  const status = surveyStatus([...surveyed, ...inner].filter(mayShut), {
    mapping,
    rows,
    dateOrder,
    now,
  })
  const extras = extrasOf(mapping, isOwn ? OWN_COLUMNS : addedColumns, schemes)
  const reading: Reading = {
    mapping,
    system,
    ids: idColumn(columns, mapping, system),
    schemes,
    extras,
    dates: dateColumns(mapping, extras, job),
    hashes: hashesAmong(schemes.includes(CLEAR_TEXT) ? (passwords?.values ?? []) : []),
    statuses: status.statuses,
    hasStatus: status.hasStatus,
  }

  let drafts = rows.map((row, index) => readRow(reading, row, index))
  if (passwords) refuseUnknownHashes(drafts, passwords, options.hash)
  const added = addGroups(drafts, options)
  if (from === 'better-auth') drafts = oneRowEach(drafts)
  if (onlyGroup) drafts = drafts.filter(({ groups }) => groups.includes(fold(onlyGroup)))
  if (drafts.length === 0) {
    throw new ImportError(
      onlyGroup
        ? phrase('Nobody in the file is in the group "{name}".', { name: onlyGroup })
        : phrase('The file has no rows below its header.'),
    )
  }
  checkGroupCount([...added.groups, ...drafts.flatMap(({ groups }) => groups)])
  // In an unknown table, such a name more likely means that a column was mistaken.
  const renamed = system ? nameByAddress(drafts) : []
  markRepeats(drafts)
  dropSharedIds(drafts)
  return {
    drafts,
    from,
    groups: added.groups,
    fields: [...mapping.fields.keys()],
    leftOut: mapping.leftOut.filter(
      (name) =>
        !addedColumns.includes(columnKey(name)) &&
        !system?.used?.includes(name) &&
        !(name === system?.fullName && mapping.fields.has('last_name')),
    ),
    notes: [...notes, ...renamed, ...notesOn(mapping, drafts), ...status.notes, ...added.notes],
  }
}

function extrasOf(mapping: Mapping, offered: string[], schemes: string[]): Reading['extras'] {
  const keys = [
    ...OWN_COLUMNS.filter((key) => offered.includes(key)),
    ...(schemes.includes('user-simple-md5') ? ['id'] : []),
    ...(schemes.includes('cgi-builder-auth-md5') ? ['realm'] : []),
  ]
  return Object.fromEntries(keys.map((key) => [key, mapping.named(key)]))
}

function dateColumns(
  mapping: Mapping,
  extras: Reading['extras'],
  { fields, options: { dateOrder }, now }: Omit<FileJob, 'file'>,
): Map<Column, DateColumn> {
  const dates = new Map<Column, DateColumn>()
  for (const column of [mapping.roles.get('created'), extras.passwordchangedat, extras.lastlogonat])
    if (column) dates.set(column, new DateColumn(column, dateOrder, now.getUTCFullYear()))
  for (const { name, isDate } of fields) {
    const column = mapping.fields.get(name)
    // A field's date may lie behind or ahead, so its century cannot be guessed.
    if (column && isDate) dates.set(column, new DateColumn(column, dateOrder))
  }
  return dates
}
