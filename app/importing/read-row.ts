import { hasSaneCost } from '../accounts/hashing/cost.ts'
import { recognise } from '../accounts/hashing/formats.ts'
import { fold, tidy } from '../shared/fold.ts'
import { type Phrase, phrase } from '../shared/languages/phrase.ts'
import { type Column, quoted, readFlag, shortened } from './cells.ts'
import { type DateColumn, isTime } from './date-column.ts'
import type { Mapping } from './mapping.ts'
import { type ReadPassword, readPassword } from './read-password.ts'
import { CLEAR_TEXT } from './schemes.ts'
import type { Status } from './status/values.ts'
import type { System } from './systems/system.ts'
import type { Table } from './table.ts'
import { isZeroTime, readSerial } from './times.ts'

/** One row as the file has it, before the site's own checks. */
export interface Draft {
  line: number
  /** Empty if it is not known. */
  system: string
  sourceId: string | null
  username: string
  email: string | null
  emailVerified: boolean
  /** Whether the file says which addresses are confirmed. */
  hasVerified: boolean
  status: Status
  /** Whether the file says anything about who is shut out. */
  hasStatus: boolean
  mustChangePassword: boolean
  fields: Record<string, string>
  groups: string[]
  /** Whether the file says anything about groups. */
  hasGroups: boolean
  password: ReadPassword
  /** Whether the file says that this user has no password. */
  lacksPassword: boolean
  createdAt: Date | undefined
  passwordChangedAt: Date | undefined
  lastLogonAt: Date | undefined
  problems: Phrase[]
  /** Its cells cannot be trusted, so that checking them would only mislead. */
  isBroken: boolean
}

export interface Reading {
  mapping: Mapping
  system: System | undefined
  ids: Column | undefined
  schemes: string[]
  /** The columns that only Portico's export has, or that a scheme mixes into its hashes. */
  extras: Record<string, Column | undefined>
  dates: Map<Column, DateColumn>
  /** The cells that are hashes, in a column that is said to be clear text. */
  hashes: Set<string>
  statuses: Status[]
  hasStatus: boolean
}

/** Far above what is allowed. Nothing longer is normalised or matched. */
const LONGEST = { cell: 4096, name: 500, id: 200, field: 40_000 }

export function readRow(reading: Reading, row: Table['rows'][number], index: number): Draft {
  const { mapping, extras, dates } = reading
  const { line, cells, problem } = row
  const problems: Phrase[] = []
  const text = (column: Column | undefined, longest = LONGEST.cell): string => {
    const value = column?.values[index] ?? ''
    if (value.length <= longest) return value
    problems.push(
      phrase('Its cell in the column "{column}" is too long.', { column: column?.name }),
    )
    return ''
  }
  const flag = (column: Column | undefined): boolean => {
    const value = text(column)
    const answer = readFlag(value) ?? (!value || isZeroTime(value) ? false : undefined)
    if (answer !== undefined || isTime(value)) return answer ?? true
    const values = { text: shortened(value), name: column?.name }
    problems.push(phrase('"{text}" in the column for {name} is neither yes nor no.', values))
    return false
  }
  const time = (column: Column | undefined): Date | undefined => {
    const value = text(column)
    if (!column || !value || isZeroTime(value)) return undefined
    const read = dates.get(column)?.read(value, ({ at }) => +at) ?? readSerial(value)?.at
    if (read !== undefined && new Date(read).getUTCFullYear() <= 9999) return new Date(read)
    problems.push(
      phrase('"{text}" is not a date. Correct it, or add --map {name}=ignore.', {
        text: shortened(value),
        name: quoted(column.name),
      }),
    )
    return undefined
  }
  const field = (column: Column): string => {
    const value = text(column, LONGEST.field)
    const days = dates.get(column)
    if (!days) return value
    if (/^0+[-./]00/.test(value)) return ''
    return days.read(value, ({ day }) => day) ?? readSerial(value)?.day ?? value
  }

  const givenName = tidy(text(mapping.roles.get('username'), LONGEST.name))
  const givenEmail = tidy(text(mapping.roles.get('email'), LONGEST.name))
  const username = givenName || givenEmail
  const email = givenEmail || (username.includes('@') ? username : null)
  const password = text(mapping.roles.get('password')) ? passwordOf(reading, row, index) : {}
  if (password.isUnknown)
    problems.push(
      reading.schemes.includes(CLEAR_TEXT)
        ? phrase('Its password looks like a hash, and not like clear text.')
        : phrase('Its password is not in the expected hash format.'),
    )
  if (password.stored && !hasSaneCost(password.stored))
    problems.push(phrase('Its hash states a cost that is out of all reason.'))
  const id = reading.ids?.values[index] ?? ''
  const draft = {
    line,
    system: reading.system?.name ?? '',
    sourceId: id && id.length <= LONGEST.id ? id : null,
    username,
    email,
    emailVerified: email !== null && flag(mapping.roles.get('verified')),
    hasVerified: mapping.roles.has('verified'),
    status: password.isLocked ? 'suspended' : (reading.statuses[index] ?? 'suspended'),
    hasStatus: reading.hasStatus || Boolean(password.isLocked),
    mustChangePassword: flag(extras.mustchangepassword),
    fields: Object.fromEntries([...mapping.fields].map(([name, column]) => [name, field(column)])),
    groups: [...new Set(text(mapping.roles.get('groups')).split(/[,;|]/).map(fold))].filter(
      Boolean,
    ),
    hasGroups: mapping.roles.has('groups'),
    password,
    lacksPassword:
      mapping.roles.has('password') && !(password.stored || password.clear || password.isWithheld),
    createdAt: time(mapping.roles.get('created')),
    passwordChangedAt: time(extras.passwordchangedat),
    lastLogonAt: time(extras.lastlogonat),
  }
  if (cells.some((cell) => cell && (cell.includes('\0') || !cell.isWellFormed())))
    problems.push(phrase('It holds a NUL or a broken character.'))
  if (!problem) return { ...draft, problems, isBroken: false }
  const nameCell = cells[mapping.roles.get('username')?.index ?? -1] ?? ''
  return { ...draft, username: shortened(nameCell.trim()), problems: [problem], isBroken: true }
}

function passwordOf(
  { mapping, system, schemes, extras, hashes }: Reading,
  { cells }: Table['rows'][number],
  index: number,
): ReadPassword {
  // Not trimmed: a space can be part of a password.
  const cell = cells[mapping.roles.get('password')?.index ?? -1] ?? ''
  const ownScheme = extras.passwordscheme?.values[index]
  if (ownScheme) {
    const stored = recognise(cell, [ownScheme])
    return stored?.scheme === ownScheme && ownScheme !== 'plain' ? { stored } : { isUnknown: true }
  }
  const special = system?.readPassword?.(cell)
  if (special) return special
  if (hashes.has(cell.trim())) return { isUnknown: true }
  return readPassword(cell, schemes, {
    username: mapping.roles.get('username')?.values[index] ?? '',
    id: extras.id?.values[index],
    realm: extras.realm?.values[index],
  })
}
