import type { User } from '../accounts/users/user.ts'
import type { Permission, ResourceArgument, Rules } from './rules.ts'

/** What a gate knows of the request. */
export interface VisitRequest {
  readonly action: string
  readonly address: string
  /** A forwarding header came from a peer that is not trusted, so the address may be a proxy's. */
  readonly isAddressInDoubt: boolean
  readonly headers: Headers
  readonly notes: Record<string, unknown>
}

/** What a gate is asked about. */
export interface Visit {
  readonly user: User
  /** The administrator who is acting as `user`, if any. */
  readonly impersonator?: User
  readonly request: VisitRequest
  readonly now: Date
  can<Action extends Permission>(action: Action, ...resource: ResourceArgument<Action>): boolean
  /** Refuses by sending them to an action, with the way back in `next`, or else to their landing page. */
  redirect(action?: string): false
}

/**
 * Decides who may reach an action. Only `true` lets a request through.
 *
 * @example
 * const agreed: Gate = ({ user, redirect }) => user.fields.agreed === true || redirect('terms')
 */
export type Gate = (visit: Visit) => boolean

/** One question to a gate. Gates answer with plain booleans, and leave the particulars here. */
export class GateCheck implements Visit {
  /** Why it was refused, for the site's author. */
  readonly reasons: string[] = []
  redirection: { action: string | undefined } | undefined

  constructor(
    readonly user: User,
    readonly request: VisitRequest,
    readonly now: Date,
    private readonly rules: Rules,
    readonly impersonator?: User,
  ) {}

  readonly can = (action: string, resource?: unknown): boolean => {
    const { isGranted, reason } = this.rules.decide(this.user, action, resource)
    if (!isGranted) this.reasons.push(reason)
    return isGranted
  }

  readonly redirect = (action?: string): false => {
    this.redirection ??= { action }
    return false
  }
}

/** Asks a gate, and notes a refusal. A promise is not `true`, so an async gate refuses. */
export function passes(gate: Gate, visit: Visit): boolean {
  return isPass(gate(visit), gate, visit)
}

export function isPass(answer: unknown, gate: { name: string }, visit: Visit): boolean {
  if (answer === true) return true
  if (answer instanceof Promise) answer.catch(() => {})
  const how =
    answer instanceof Promise
      ? 'returned a promise, and gates must be synchronous'
      : `refused ${visit.user}`
  if (visit instanceof GateCheck) visit.reasons.push(`The gate ${nameOf(gate)} ${how}.`)
  return false
}

export function nameOf(gate: { name: string }): string {
  // A function written straight into `static access` takes that as its name.
  return gate.name && gate.name !== 'access' ? gate.name : '(own function)'
}
