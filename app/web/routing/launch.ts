import { type Gate, guests } from '../../access/gates.ts'
import { didYouMean, SetupError } from '../../runtime/setup-error.ts'
import type { Action } from '../action.ts'
import type { Context } from '../context.ts'
import { Answered, HttpError } from '../interruptions.ts'
import { afterLogon, logonAndBack } from './addresses.ts'
import { LooseEnds } from './loose-ends.ts'
import type { Route } from './routes.ts'

type ActionClass = new (context: Context, looseEnds: LooseEnds) => Action

export async function launch(context: Context, actionClass: ActionClass): Promise<void> {
  const looseEnds = new LooseEnds()
  await new actionClass(context, looseEnds).launch()
  await looseEnds.settle()
}

export async function runScript(context: Context, { name, script }: Route): Promise<void> {
  if (!script) throw new SetupError(`"${name}" has no Script. Create actions/${name}.ts.`)
  context.layout = script.layout
  context.request.action = name
  context.trail.push(name)
  try {
    await launch(context, script)
  } finally {
    context.trail.pop()
  }
}

/** Not `async`, so that a refusal is thrown at once. */
export function forward(context: Context, name: string): Promise<void> {
  const { request, services, trail } = context
  const route = services.routes.find(name)
  if (!route) {
    const guess = didYouMean(name, services.routes.names)
    throw new SetupError(`"${request.action}" forwards to "${name}", which is no action.${guess}`)
  }
  if (trail.includes(name)) {
    throw new SetupError(`These Scripts forward in a loop: ${[...trail, name].join(' → ')}.`)
  }
  passGate(context, route.gate)
  request.forwardedFrom = request.action
  return runScript(context, route)
}

export function passGate(context: Context, gate: Gate): void {
  if (gate(context) === true) return
  const { user, request, response, t } = context
  if (gate === guests) {
    response.redirect(afterLogon(context))
  } else if (user.isAnonymous) {
    if (!request.isSafe) {
      const text = t('You were not logged on, so nothing was saved. Log on and try again.')
      context.flashes.add({ text, kind: 'error' })
    }
    response.redirect(logonAndBack(context))
  } else {
    throw new HttpError(403, `The gate ${gate.name} refused ${user}.`)
  }
  throw new Answered()
}
