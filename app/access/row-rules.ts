import { type Column, eq, is, SQL, sql } from 'drizzle-orm'
import type { PgTable } from 'drizzle-orm/pg-core'
import { publicUsers } from '../../db/schema.ts'
import { isPass, type Visit } from './visit.ts'

/**
 * Says which rows somebody may touch: a gate for all or none, a condition, or a function that gives
 * either. Anything else, such as `undefined`, means none.
 *
 * @example
 * const inTheirCity: RowRule = ({ user }) => eq(boats.city, user.fields.city ?? '')
 */
export type RowRule = SQL | ((visit: Visit) => boolean | SQL | undefined)

/** All rows, none, or those that meet a condition. */
export type Answer = boolean | SQL

/** A column that a rule compares with the ids of a table. */
export interface RuleKey {
  /** Such as `ownedBy`. */
  helper: string
  column: Column
  /** Undefined while that table's model is not declared yet. */
  target: PgTable | undefined
  /** Those that `inTeam` was given. */
  roles?: string[]
}

/** What `all` or `any` was given. */
interface Parts {
  operator: 'and' | 'or'
  rules: RowRule[]
}

const keysByRule = new WeakMap<RowRule, RuleKey[]>()
const partsByRule = new WeakMap<RowRule, Parts>()

/** Notes what a rule compares, so that a model can refuse a wrong column at the start. */
export function withKeys(keys: RuleKey[], rule: RowRule): RowRule {
  keysByRule.set(rule, keys)
  return rule
}

export function keysIn(rule: RowRule): RuleKey[] {
  return keysByRule.get(rule) ?? partsOf(rule)?.rules.flatMap(keysIn) ?? []
}

export function withParts(parts: Parts, rule: RowRule): RowRule {
  partsByRule.set(rule, parts)
  return rule
}

export function partsOf(rule: RowRule): Parts | undefined {
  return partsByRule.get(rule)
}

/**
 * The rows that have the member's id in this column.
 *
 * @example
 * read: [group('staff'), ownedBy(tickets.authorId)]
 */
export function ownedBy(column: Column): RowRule {
  return withKeys(
    [{ helper: 'ownedBy', column, target: publicUsers }],
    ({ user }) => !user.isAnonymous && eq(column, user.id),
  )
}

function answerOf(rule: RowRule, visit: Visit): Answer {
  const answer: unknown = typeof rule === 'function' ? rule(visit) : rule
  if (is(answer, SQL)) return answer
  return typeof rule === 'function' && isPass(answer, rule, visit)
}

/** They are asked in order, until one settles it. */
export function combine(operator: 'and' | 'or', rules: readonly RowRule[], visit: Visit): Answer {
  const answers: Answer[] = []
  for (const rule of rules) {
    answers.push(answerOf(rule, visit))
    if (answers.at(-1) === (operator === 'or')) break
  }
  return join(operator, answers)
}

const bracketed = new WeakSet<SQL>()

/** Each part is put in brackets, which Drizzle's `and` does not do for a condition written by hand. */
export function join(operator: 'and' | 'or', answers: readonly (Answer | undefined)[]): Answer {
  const settles = operator === 'or'
  if (answers.includes(settles)) return settles
  const parts = answers.filter((each) => typeof each === 'object')
  const [first, second] = parts
  if (!first) return !settles
  if (!second && bracketed.has(first)) return first
  const joined = second ? sql`((${sql.join(parts, sql.raw(`) ${operator} (`))}))` : sql`(${first})`
  bracketed.add(joined)
  return joined
}

/** The condition that all of these hold. */
export function allOf(...answers: (Answer | undefined)[]): SQL {
  const answer = join('and', answers)
  return typeof answer === 'boolean' ? sql.raw(String(answer)) : answer
}
