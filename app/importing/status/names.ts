import { plain } from '../cells.ts'
import {
  APPROVED,
  ASIDES,
  COUNT,
  EXPIRY,
  FEATURES,
  HOLDERS,
  NOT,
  OPEN,
  OTHERS,
  PLAIN,
  SHUT,
  STATUS,
  UNTIL,
  WAITING,
} from './words.ts'

/** How a column can speak of who may log on. Each is also a target of `--map`. */
export const SENSES = ['active', 'locked', 'approved', 'locked_until', 'active_until'] as const
/** A `status` holds words, such as "suspended". */
export type Sense = (typeof SENSES)[number] | 'status'

const MEANT = [SHUT, OPEN, APPROVED, WAITING, EXPIRY, STATUS, UNTIL, NOT, PLAIN].flat()
const KNOWN = new Set([...MEANT, ...FEATURES, ...ASIDES, ...COUNT, ...OTHERS, 'version'])
const LONGEST_WORD = 14
const BURIED = /banned|suspen[ds]|disabled|b?locked|lockout|deleted|inactiv|deactiv|expir|status/

export interface Guess {
  sense: Sense
  /** Whether yes and no are the other way round, as in `not_locked`. */
  isNegated?: boolean
  /** False if the name has words that could change its meaning. */
  isSure: boolean
}

/** What a column's name says about who may log on: `false` if it is about something else. */
export function guessSense(name: string): Guess | false | undefined {
  const at = name.lastIndexOf('.') + 1
  const around = wordsOf(name.slice(0, at)).filter((word) => !HOLDERS.includes(word))
  const all = [...around, ...wordsOf(name.slice(at))]
  const has = (list: string[]): boolean => all.some((word) => list.includes(word))
  const isShut = has(SHUT)
  // ASP.NET's says that an account could be locked, and not that it is.
  if (all.join('') === 'lockoutenabled') return false
  // Rails counts a row's edits in `lock_version`.
  if (has(['version']) || (has(COUNT) && has(OTHERS))) return undefined
  // Its key may be all that an account logs on with.
  if (has(STATUS) && has(['key', 'token']) && !isShut) return undefined
  if (has(FEATURES) && !(isShut && has(['account', 'login', 'by', 'for']))) return false
  if (has(ASIDES) && !isShut) return undefined
  const isSure = all.every((word) => MEANT.includes(word)) && !(isShut && has(OPEN))
  // `unlock_at` is when a lock ends.
  if (isShut && has(['un']) && has(['at', 'on', 'date', 'time']))
    return { sense: 'locked_until', isSure }
  const isNegated = has(NOT)
  const isTimed = (has(UNTIL) || has(EXPIRY)) && !isNegated
  if (isShut) return { sense: isTimed ? 'locked_until' : 'locked', isNegated, isSure }
  if (all.includes('expired')) return { sense: 'locked', isNegated, isSure }
  if (has(EXPIRY)) return { sense: 'active_until', isSure: isSure && !isNegated }
  if (has(WAITING)) return { sense: 'approved', isNegated: !isNegated, isSure }
  if (has(APPROVED)) return { sense: 'approved', isNegated, isSure }
  // `can_post` and `allow_html` are permissions.
  if (has(['can', 'allow', 'allowed']) && !isSure && !has(['login', 'logon', 'access']))
    return false
  if (has(OPEN)) return { sense: isTimed ? 'active_until' : 'active', isNegated, isSure }
  if (has(STATUS)) return { sense: 'status', isSure: true }
  if (isNegated && isSure && has(['login', 'logon'])) return { sense: 'locked', isSure }
  if (has(['end', 'until', 'left', 'leaving'])) return { sense: 'active_until', isSure: false }
  if (all.includes('access')) return { sense: 'active', isSure: false }
  return all.some((word) => BURIED.test(word)) ? { sense: 'locked', isSure: false } : undefined
}

/** `isBanned`, `IS_BANNED` and `isbanned` have the same words. */
function wordsOf(name: string): string[] {
  const spaced = plain(name.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' '))
  return (spaced.match(/[\p{L}\p{N}]+/gu) ?? []).flatMap((word) => piecesOf(word) ?? [word])
}

/** Known words that make up this one, the longest first. */
function piecesOf(word: string): string[] | undefined {
  const from = new Map<number, string[]>([[word.length, []]])
  for (let start = word.length - 1; start >= 0; start--) {
    for (let end = start + 1; end <= start + LONGEST_WORD; end++) {
      const rest = from.get(end)
      const piece = rest && word.slice(start, end)
      if (piece && KNOWN.has(piece)) from.set(start, [piece, ...rest])
    }
  }
  return from.get(0)
}
