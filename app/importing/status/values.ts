import type { User } from '../../accounts/users/user.ts'
import { plain, readFlag } from '../cells.ts'
import { type DateColumn, isTime } from '../date-column.ts'
import { isZeroTime } from '../times.ts'
import type { Guess } from './column-names.ts'
import { DISABLED as DISABLED_IN_NAMES, WAITING as WAITING_IN_NAMES } from './words.ts'

export type Status = User['status']

const DAY_MS = 86_400_000
/** These speak of an account in whichever column they stand. */
const PLAINLY_DISABLED =
  /^(banned|blocked|locked(out)?|suspended|disabled|deactivated|inactive|deleted|terminated|nologin|gesperrt|deaktiviert|bloqueado|suspendido|bloque|suspendu|banni)$/
const DISABLED =
  /^(ban|block|lock|removed|archived|closed|frozen|revoked|expired|cancell?ed|rejected|declined|denied|barred|blacklisted|spam(mer)?|withdrawn|resigned|expelled|lapsed|deceased|prohibited|forbidden|deprovisioned|notactive|inaktiv|geloscht|inactivo|inactif|desactiv(e|ado))$/
const WAITING =
  /^((pending|awaiting|waiting)(for)?(approval|activation|review|confirmation|verification)?|un(approved|confirmed|verified|activated)|notapproved)$/
const OPEN =
  /^(active|activated|enabled|approved|confirmed|verified|ok|normal|valid|current|open|aktiv|activo|actif)$/
const NOTHING = /^(none|never|null|nil|unlocked|not(locked|banned|blocked))$/
const FOR_EVER = /^(infinity|forever|permanent(ly)?|indefinite(ly)?)$/

// "Del" and "Baja" are in the names of places.
const HINTS = new Set(
  [...DISABLED_IN_NAMES, ...WAITING_IN_NAMES].filter((word) => !/^(del|baja)$/.test(word)),
)

const wordOf = (text: string): string => plain(text).replace(/[\s_-]/g, '')

export function isPlainlyDisabled(text: string): boolean {
  return text.length < 20 && PLAINLY_DISABLED.test(wordOf(text))
}

/** Whether any of its words could keep somebody out, as in "Banned Users". */
export function hintsAtDisabled(text: string): boolean {
  const spaced = text.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ')
  return [text, ...spaced.split(/\P{L}+/u, 1000)].some((part) => {
    const word = wordOf(part)
    return [word, word.replace(/(users?|members?|accounts?|s)$/, '')].some(
      (each) => HINTS.has(each) || (readStatusWord(each) ?? 'active') !== 'active',
    )
  })
}

export function isBan(text: string): boolean {
  return /^(banned|suspended)$/i.test(text)
}

export function readStatusWord(text: string): Status | undefined {
  const word = wordOf(text)
  if (PLAINLY_DISABLED.test(word) || DISABLED.test(word)) return 'suspended'
  return WAITING.test(word) ? 'pending' : OPEN.test(word) ? 'active' : undefined
}

/** What a cell that is not empty says in a column of this meaning. Undefined if that is not clear. */
export function readStatus(
  text: string,
  { meaning, isNegated = false }: Guess,
  dates: DateColumn,
  now: Date,
): Status | undefined {
  const word = readStatusWord(text)
  if (meaning === 'status') return word
  const isNothing = isZeroTime(text) || NOTHING.test(wordOf(text))
  if (meaning === 'locked_until' || meaning === 'active_until') {
    // An expiry in 1970 is a common way to shut an account.
    if (meaning === 'active_until' && isNothing && text.startsWith('1')) return undefined
    if (isNothing || readFlag(text) === false || text === '-infinity') return 'active'
    const isAhead =
      FOR_EVER.test(wordOf(text)) ||
      dates.read(text, ({ at, hasClock }) => +at + (hasClock ? 0 : DAY_MS) > +now)
    if (isAhead === undefined) return undefined
    return isAhead === (meaning === 'locked_until') ? 'suspended' : 'active'
  }
  const isSet = readFlag(text) ?? (isNothing ? false : isTime(text) || undefined)
  // In a column named `ban`, "active" may well mean that the ban is.
  if (isSet === undefined) return meaning === 'locked' && word === 'active' ? undefined : word
  if ((isSet !== isNegated) === (meaning !== 'locked')) return 'active'
  return meaning === 'approved' ? 'pending' : 'suspended'
}
