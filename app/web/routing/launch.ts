import { didYouMean, SetupError } from '../../shared/setup-error.ts'
import { Unawaited } from '../../shared/unawaited.ts'
import type { Context } from '../context.ts'
import { passConditions, passConfirmation, passGate } from './guards.ts'
import type { ActionClass, Route } from './routes.ts'

export async function launch(context: Context, actionClass: ActionClass<Context>): Promise<void> {
  const unawaited = new Unawaited(context.services.log)
  await unawaited.run(() => new actionClass(context, unawaited).launch())
}

export function guardScript(context: Context, route: Route<Context>): void {
  passConditions(context, route.name)
  passGate(context, route.gate)
  if (route.script?.sensitive) passConfirmation(context)
}

export function runScript(context: Context, { name, script }: Route<Context>): Promise<void> {
  if (!script) throw new SetupError(`"${name}" has no Script. Create actions/${name}.ts.`)
  context.layout = script.layout
  context.request.action = name
  context.trail.push(name)
  return launch(context, script).finally(() => context.trail.pop())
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
  guardScript(context, route)
  request.forwardedFrom = request.action
  return runScript(context, route)
}
