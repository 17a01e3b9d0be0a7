import { fold } from '../shared/fold.ts'
import { Networks } from '../shared/networks.ts'
import { SetupError } from '../shared/setup-error.ts'
import { combine, type RowRule, withParts } from './row-rules.ts'
import type { Permission, Permissions } from './rules.ts'
import { type Gate, nameOf, type Visit } from './visit.ts'

/**
 * Lets everyone in.
 *
 * @example
 * static access = anyone
 */
export const anyone: Gate = () => true

/**
 * Lets in whoever is logged on. It is the gate of an action that declares none.
 *
 * @example
 * static access = members
 */
export const members: Gate = ({ user }) => !user.isAnonymous

/**
 * Lets visitors in, and sends a member on to where a logon would have led.
 *
 * @example
 * static access = guests
 */
export const guests: Gate = ({ user, redirect }) => user.isAnonymous || redirect()

/**
 * Lets in members who have confirmed their email.
 *
 * @example
 * static access = verified
 */
export const verified: Gate = ({ user }) => user.emailVerified

/**
 * Lets in the members of any of these groups.
 *
 * @example
 * static access = group('editors', 'admin')
 */
export function group(...names: string[]): Gate {
  const keys = names.map(fold)
  return named('group', names, ({ user }) => keys.some((key) => user.groups.includes(key)))
}

/**
 * Lets in the accounts with these ids.
 *
 * @example
 * static access = user(1, 7)
 */
export function user(...ids: number[]): Gate {
  return named('user', ids, (visit) => !visit.user.isAnonymous && ids.includes(visit.user.id))
}

/**
 * Lets in requests from these addresses or ranges, whether logged on or not.
 *
 * @example
 * static access = all(members, network('10.0.0.0/8'))
 */
export function network(...ranges: string[]): Gate {
  const wrong = ranges.find((range) => !Networks.isValid(range))
  if (wrong !== undefined) {
    throw new SetupError(
      `network() was given "${wrong}". Give it addresses or ranges, such as 10.0.0.0/8.`,
    )
  }
  const networks = new Networks(ranges)
  return named(
    'network',
    ranges,
    ({ request }) => !request.isAddressInDoubt && networks.has(request.address),
  )
}

type WithoutResource = {
  [Action in Permission]: undefined extends Permissions[Action] ? Action : never
}[Permission]

/**
 * Lets in those whom the site's rules grant this action.
 *
 * @example
 * static access = can('reports.read')
 */
export function can(action: WithoutResource): Gate {
  return named('can', [action], (visit) => visit.can(action))
}

/**
 * Lets in whoever passes at least one of these gates. It joins a model's rules too.
 *
 * @example
 * static access = any(group('staff'), network('10.0.0.0/8'))
 */
export function any(...gates: Gate[]): Gate
export function any(...rules: RowRule[]): RowRule
// Again, since `ReturnType` and `Parameters` read the last overload.
export function any(...gates: Gate[]): Gate
export function any(...rules: RowRule[]): RowRule {
  return withParts(
    { operator: 'or', rules },
    named('any', namesOf(rules), (visit: Visit) => combine('or', rules, visit)),
  )
}

/**
 * Lets in whoever passes every one of these gates. They are asked in order. It joins a model's rules too.
 *
 * @example
 * static access = all(verified, group('staff'))
 */
export function all(...gates: Gate[]): Gate
export function all(...rules: RowRule[]): RowRule
export function all(...gates: Gate[]): Gate
export function all(...rules: RowRule[]): RowRule {
  return withParts(
    { operator: 'and', rules },
    named('all', namesOf(rules), (visit: Visit) => combine('and', rules, visit)),
  )
}

function namesOf(rules: RowRule[]): string[] {
  return rules.map((rule) => (typeof rule === 'function' ? nameOf(rule) : '(condition)'))
}

function named<Result>(
  kind: string,
  parts: unknown[],
  gate: (visit: Visit) => Result,
): (visit: Visit) => Result {
  if (parts.length === 0) throw new SetupError(`The gate ${kind}() needs at least one argument.`)
  return Object.defineProperty(gate, 'name', { value: `${kind}(${parts.join(', ')})` })
}
