import { isIP } from 'node:net'
import { looksLikeHash } from '../accounts/hashing/lookalikes.ts'
import { phrase } from '../shared/languages/phrase.ts'
import { type Column, quoted, readFlag } from './cells.ts'
import { COLUMN_ALIASES, type Role } from './columns.ts'
import { isTime } from './date-column.ts'
import { ImportError } from './table.ts'
import { isZeroTime } from './times.ts'

const SAMPLE = 500

const isYesOrNo = (text: string): boolean => /^(true|false|yes|no|0|1)$/i.test(text)
const isFigure = (text: string): boolean =>
  /^-?[\d.]+$/.test(text) || isZeroTime(text) || isTime(text)
const isNoName = (text: string): boolean => isFigure(text) || readFlag(text) !== undefined
const isId = (text: string): boolean =>
  isIP(text) > 0 || /^[\da-f]{8}-[\da-f-]{27}$/i.test(text) || looksLikeHash(text)

/** Whether a value speaks against a column's being what its name suggests. */
const MISFITS: Partial<Record<Role, (text: string, isLoose: boolean) => boolean>> = {
  // A member's number can be a user name.
  username: (text, isLoose) =>
    isLoose ? isNoName(text) || isId(text) : isYesOrNo(text) || (/\D/.test(text) && isTime(text)),
  email: (text, isLoose) => (isLoose ? !text.includes('@') : isNoName(text)),
  // So can a birthday be a password.
  password: (text, isLoose) => isYesOrNo(text) || ((isLoose || text.includes(':')) && isTime(text)),
  groups: (text) => text.split(/[,;|]/, 20).every(isNoName),
}

/** The column for a role, by its name and its values. Where that is in doubt, it throws. */
export function chooseColumn(role: Role, free: Column[], fieldKeys: string[]): Column | undefined {
  const { sure, loose } = COLUMN_ALIASES[role]
  const named = [...sure, ...loose].flatMap((key) => onlyNamed(key, free) ?? [])
  const filled = named.filter(({ values }) => values.some(Boolean))
  const misfit = MISFITS[role]
  if (!misfit || filled.length === 0) return filled[0] ?? named[0]

  const isLoose = ({ key }: Column): boolean => !sure.includes(key)
  const fitting = filled.filter((each) => !isMostly(each, (text) => misfit(text, isLoose(each))))
  const [first, ...others] = fitting
  if (!first || (isLoose(first) && fieldKeys.includes(first.key))) {
    const column = (first ?? filled[0])?.name ?? ''
    throw new ImportError(
      phrase(
        'The column "{column}" may hold something other than the {role}. Add --map {name}={role} if it is right. If not, add --map COLUMN={role} for the right one, or --map {name}=ignore.',
        { column, name: quoted(column), role },
      ),
    )
  }
  const isFullName = (column: Column): boolean =>
    role === 'username' && isMostly(column, (text) => text.includes(' '))
  const rival = others.find(
    (other) =>
      other.values.some((text, row) => text && text !== first.values[row]) &&
      (isLoose(first) || !isLoose(other) || (isFullName(first) && !isFullName(other))),
  )
  if (!rival) return first
  throw new ImportError(
    phrase(
      'Either "{column}" or "{other}" could hold the {role}. Say which with --map COLUMN={role}.',
      { column: first.name, other: rival.name, role },
    ),
  )
}

export function onlyNamed(key: string, columns: Column[]): Column | undefined {
  const [column, twin] = columns.filter((each) => each.key === key)
  if (!twin) return column
  throw new ImportError(
    phrase('Two columns are named "{name}". Remove or rename one.', { name: column?.name }),
  )
}

export function isMostly({ values }: Column, isSo: (text: string) => boolean): boolean {
  const sample = values.filter(Boolean).slice(0, SAMPLE)
  return sample.filter(isSo).length * 2 > sample.length
}
