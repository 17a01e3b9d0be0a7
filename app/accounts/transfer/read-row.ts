import type { User } from '../../access/user.ts'
import { isEmailAddress } from '../../config/email-address.ts'
import type { FieldValue } from '../../config/fields.ts'
import type { Translate } from '../../language/phrase.ts'
import { fold, tidy } from '../../text/fold.ts'
import { checkFields } from '../checks/fields.ts'
import { checkGroupNames } from '../checks/groups.ts'
import { checkNameForm } from '../checks/names.ts'
import { recognise } from '../hashing/shapes.ts'
import type { Scope } from '../scope.ts'
import type { Mapping } from './mapping.ts'
import { type ReadPassword, readPassword } from './read-password.ts'
import type { Table } from './table.ts'

/** One row, as the account that it would become. */
export interface Candidate {
  line: number
  username: string
  email: string | null
  emailVerified: boolean
  status: User['status']
  mustChangePassword: boolean
  fields: Record<string, FieldValue>
  groups: string[]
  password: ReadPassword
  createdAt: Date | undefined
  passwordChangedAt: Date | undefined
  lastLogonAt: Date | undefined
  problems: string[]
}

export interface Reading {
  scope: Scope
  mapping: Mapping
  schemes: string[]
  /** Whether Portico exported the file. */
  isOwn: boolean
  notes: Set<string>
}

const STATUSES = ['active', 'pending', 'suspended'] as const

export async function readRow(
  reading: Reading,
  { line, cells, problem }: Table['rows'][number],
): Promise<Candidate> {
  const { scope, mapping, isOwn } = reading
  const { t } = scope.caller
  const problems: string[] = []
  // Exports from a database write these for nothing. Portico's own never does.
  const blanked = (value: string): string =>
    !isOwn && /^(NULL|\\N)$/.test(value.trim()) ? '' : value
  const text = (name: string): string => tidy(blanked(mapping.cell(cells, name) ?? ''))
  const own = (name: string): string => (isOwn ? text(name) : '')
  const flag = (name: string): boolean | undefined => readFlag(text(name), name, problems, t)
  const time = (value: string): Date | undefined => readTime(value, reading.notes, t)

  const username = text('username') || text('email')
  const email = text('email') || (username.includes('@') ? username : null)
  const password = passwordOf(reading, cells, own('passwordscheme'))
  const says = (role: 'active' | 'locked', answer: boolean): boolean =>
    mapping
      .switches(cells, role)
      .some((cell) => readFlag(tidy(blanked(cell)), role, problems, t) === answer)
  const isShut = password.isLocked || says('active', false) || says('locked', true)
  const groups = text('groups').split(/[,;|]/).map(fold).filter(Boolean)
  const given = Object.fromEntries(
    [...mapping.fields].map(([name, index]) => [name, blanked(cells[index] ?? '')]),
  )
  const fields = await checkFields(scope, { given, isOwnForm: false, isPartial: true })

  problems.push(
    ...(username
      ? checkNameForm(scope, { username, email })
      : [t('It has neither a user name nor an email.')]),
    ...(email && !isEmailAddress(email)
      ? [t('"{email}" is not an email address.', { email })]
      : []),
    ...(password.isUnknown ? [t('Its password is not in the expected hash format.')] : []),
    ...checkGroupNames(scope, groups),
    ...Object.entries(fields.errors).flatMap(([name, messages]) =>
      messages.map((message) => `${name}: ${message}`),
    ),
    ...(cells.some((cell) => cell && (cell.includes('\0') || !cell.isWellFormed()))
      ? [t('It holds a NUL or a broken character.')]
      : []),
  )
  return {
    line,
    username,
    email,
    emailVerified: email !== null && flag('verified') === true,
    status:
      STATUSES.find((status) => status === own('status')) ?? (isShut ? 'suspended' : 'active'),
    mustChangePassword: isOwn && flag('mustchangepassword') === true,
    fields: fields.values,
    groups,
    password,
    createdAt: time(text('created')),
    passwordChangedAt: time(own('passwordchangedat')),
    lastLogonAt: time(own('lastlogonat')),
    problems: problem ? [t(...problem)] : problems,
  }
}

function passwordOf(
  { mapping, schemes }: Reading,
  cells: (string | null)[],
  ownScheme: string,
): ReadPassword {
  const cell = mapping.cell(cells, 'password') ?? ''
  if (ownScheme) {
    const stored = recognise(cell, [ownScheme])
    return stored?.scheme === ownScheme ? { stored } : { isUnknown: true }
  }
  return readPassword(cell, schemes, {
    username: mapping.cell(cells, 'username')?.trim() ?? '',
    id: schemes.includes('user-simple-md5') ? mapping.cell(cells, 'id') : undefined,
    realm: schemes.includes('cgi-builder-auth-md5') ? mapping.cell(cells, 'realm') : undefined,
  })
}

/** A time counts as yes, as in `locked_at`. A word that could mean either is refused. */
function readFlag(
  text: string,
  name: string,
  problems: string[],
  t: Translate,
): boolean | undefined {
  if (!text) return undefined
  if (/^(0|0\.0+|f|false|n|no)$/i.test(text)) return false
  if (/^(1|1\.0+|t|true|y|yes)$|^\d+[-/.]\d+[-/.]\d+/i.test(text)) return true
  problems.push(t('"{text}" in the column for {name} is neither yes nor no.', { text, name }))
  return undefined
}

/** ISO 8601, in UTC unless it says, or Unix seconds. */
function readTime(text: string, notes: Set<string>, t: Translate): Date | undefined {
  if (!text) return undefined
  const iso = /^\d{4}-\d\d-\d\d[T ][\d:.]+$/.test(text) ? `${text}Z` : text
  const time = /^\d{9,10}$/.test(text)
    ? new Date(Number(text) * 1000)
    : /^[12]\d{3}-\d\d-\d\d/.test(iso)
      ? new Date(iso)
      : undefined
  if (time && !Number.isNaN(time.getTime())) return time
  notes.add(
    t('Some dates are not like 2001-12-31, and were left out. Those accounts count as made today.'),
  )
  return undefined
}
