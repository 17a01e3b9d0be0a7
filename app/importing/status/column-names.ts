import { plain } from '../cells.ts'
import {
  APPROVED,
  COUNT,
  DISABLED,
  EXPIRY,
  FEATURES,
  FILLER,
  HOLDERS,
  NOT,
  OPEN,
  OTHERS,
  STATUS,
  UNRELATED,
  UNTIL,
  WAITING,
} from './words.ts'

/** How a column can speak of who may log on. Each is also a target of `--map`. */
export const MEANINGS = ['active', 'locked', 'approved', 'locked_until', 'active_until'] as const
/** A `status` holds words, such as "suspended". */
export type Meaning = (typeof MEANINGS)[number] | 'status'

const MEANT = [DISABLED, OPEN, APPROVED, WAITING, EXPIRY, STATUS, UNTIL, NOT, FILLER].flat()
const KNOWN = new Set([...MEANT, ...FEATURES, ...UNRELATED, ...COUNT, ...OTHERS, 'version'])
const LONGEST_WORD = 14
const BURIED = /banned|suspen[ds]|disabled|b?locked|lockout|deleted|inactiv|deactiv|expir|status/

export interface Guess {
  meaning: Meaning
  /** Whether yes and no are the other way round, as in `not_locked`. */
  isNegated?: boolean
  /** False if the name has words that could change its meaning. */
  isSure: boolean
}

/** What a column's name says about who may log on: `false` if it is about something else. */
export function guessMeaning(name: string): Guess | false | undefined {
  const at = name.lastIndexOf('.') + 1
  const around = wordsOf(name.slice(0, at)).filter((word) => !HOLDERS.includes(word))
  const all = [...around, ...wordsOf(name.slice(at))]
  const has = (list: string[]): boolean => all.some((word) => list.includes(word))
  const isDisabled = has(DISABLED)
  // ASP.NET's says that an account could be locked, and not that it is.
  if (all.join('') === 'lockoutenabled') return false
  // Rails counts a row's edits in `lock_version`.
  if (has(['version']) || (has(COUNT) && has(OTHERS))) return undefined
  // Its key may be all that an account logs on with.
  if (has(STATUS) && has(['key', 'token']) && !isDisabled) return undefined
  if (has(FEATURES) && !(isDisabled && has(['account', 'login', 'by', 'for']))) return false
  if (has(UNRELATED) && !isDisabled) return undefined
  const isSure = all.every((word) => MEANT.includes(word)) && !(isDisabled && has(OPEN))
  // `unlock_at` is when a lock ends.
  if (isDisabled && has(['un']) && has(['at', 'on', 'date', 'time']))
    return { meaning: 'locked_until', isSure }
  const isNegated = has(NOT)
  const isTimed = (has(UNTIL) || has(EXPIRY)) && !isNegated
  if (isDisabled) return { meaning: isTimed ? 'locked_until' : 'locked', isNegated, isSure }
  if (all.includes('expired')) return { meaning: 'locked', isNegated, isSure }
  if (has(EXPIRY)) return { meaning: 'active_until', isSure: isSure && !isNegated }
  if (has(WAITING)) return { meaning: 'approved', isNegated: !isNegated, isSure }
  if (has(APPROVED)) return { meaning: 'approved', isNegated, isSure }
  // `can_post` and `allow_html` are permissions.
  if (has(['can', 'allow', 'allowed']) && !isSure && !has(['login', 'logon', 'access']))
    return false
  if (has(OPEN)) return { meaning: isTimed ? 'active_until' : 'active', isNegated, isSure }
  if (has(STATUS)) return { meaning: 'status', isSure: true }
  if (isNegated && isSure && has(['login', 'logon'])) return { meaning: 'locked', isSure }
  if (has(['end', 'until', 'left', 'leaving'])) return { meaning: 'active_until', isSure: false }
  if (all.includes('access')) return { meaning: 'active', isSure: false }
  return all.some((word) => BURIED.test(word)) ? { meaning: 'locked', isSure: false } : undefined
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
