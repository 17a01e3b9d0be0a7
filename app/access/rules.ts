import type { Site } from '../../db/site.ts'
import type { User } from '../accounts/users/user.ts'
import type { Log } from '../shared/log.ts'

/** For each action that the rules decide, the type of its resource. */
export type Permissions = Site extends { permissions: infer Resources }
  ? Resources
  : Record<string, unknown>

export type Permission = keyof Permissions & string

/** The resource is left out where the site's types say that the action has none. */
export type ResourceArgument<Action extends Permission> = undefined extends Permissions[Action]
  ? [resource?: Permissions[Action]]
  : [resource: Permissions[Action]]

type Question = {
  [Action in Permission]: { user: User; action: Action; resource: Permissions[Action] }
}[Permission]

/**
 * Grants, denies or abstains, with a reason. Returning nothing abstains too.
 *
 * @example
 * const editors: Rule = ({ user }) =>
 *   user.groups.includes('editors') ? { grant: 'editors may do anything' } : undefined
 */
export type Rule = (
  question: Question,
) => { grant: string } | { deny: string } | { abstain: string } | undefined

/**
 * Grants everything to everyone, visitors included, unless another rule denies it. With it, an
 * action that you forget to write a rule for is allowed. The site warns of this at each start.
 *
 * @example
 * defineConfig({ rules: [grantAll, noDeleting] })
 */
export const grantAll: Rule = () => ({ grant: 'everything is granted' })

export interface Ruling {
  isGranted: boolean
  /** For the site's author. */
  reason: string
}

export class Rules {
  constructor(
    private readonly rules: readonly Rule[],
    private readonly log: Log,
  ) {}

  /** Any denial wins, and no grant means no. */
  decide(user: User, action: string, resource: unknown): Ruling {
    let grant: string | undefined
    const abstentions: string[] = []
    for (const [index, rule] of this.rules.entries()) {
      const name = `The rule ${rule.name || `number ${index + 1}`}`
      const answer = this.#ask(rule, name, { user, action, resource })
      if (!answer) continue
      if ('deny' in answer)
        return { isGranted: false, reason: `${name} denied "${action}": ${answer.deny}.` }
      if ('grant' in answer) grant ??= `${name} granted "${action}": ${answer.grant}.`
      else abstentions.push(` ${name} abstained: ${answer.abstain}.`)
    }
    return {
      isGranted: grant !== undefined,
      reason: grant ?? `No rule grants "${action}".${abstentions.join('')}`,
    }
  }

  /** A rule that is broken in any way denies. */
  #ask(rule: Rule, name: string, question: Question): ReturnType<Rule> {
    try {
      const answer: unknown = rule(question)
      if (answer === undefined || isAnswer(answer)) return answer
      if (!(answer instanceof Promise)) {
        throw new TypeError(
          'it must return { grant }, { deny } or { abstain }, with a reason, or nothing',
        )
      }
      answer.catch(() => {})
      throw new TypeError('it returned a promise, and rules must be synchronous')
    } catch (error) {
      this.log.error({ error }, `${name} failed, and so denies`)
      return { deny: error instanceof Error ? error.message : String(error) }
    }
  }
}

function isAnswer(value: unknown): value is NonNullable<ReturnType<Rule>> {
  const [entry, ...more] = value instanceof Object ? Object.entries(value) : []
  return (
    more.length === 0 &&
    /^(grant|deny|abstain)$/.test(entry?.[0] ?? '') &&
    typeof entry?.[1] === 'string'
  )
}
