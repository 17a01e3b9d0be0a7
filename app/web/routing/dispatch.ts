import { diversionFor } from '../../access/conditions.ts'
import { didYouMean } from '../../shared/setup-error.ts'
import { bearerToken, takeBasicAuth, takeBearerAuth } from '../authentication/headers.ts'
import { followIdentity } from '../authentication/identify.ts'
import type { Context } from '../context.ts'
import { HttpError } from '../http-errors.ts'
import { checkStorable } from '../request/body.ts'
import { handleSubmit } from './handle-submit.ts'
import { divertInvited } from './invited.ts'
import { guardScript, runScript } from './launch.ts'
import type { ControlClass, Route } from './routes.ts'

/** Picks the action, applies its guards in order, and runs its Script or its Control. */
export function dispatch(context: Context): Promise<void> {
  const { request, input, services } = context
  if (request.search.includes('%'))
    for (const [key, value] of input.query) checkStorable(key + value)
  const name = input.query.get('action') || services.routes.defaultName
  const route = services.routes.find(name) ?? findOnDemand(context, name)
  if (!route) throw unknownAction(context, name)
  request.action = name
  for (const param of (services.siteUrl.paths ?? services.formerPaths)?.paramsOf(name) ?? []) {
    const value = input.query.get(param)
    if (value) request.params[param] = value
  }

  // Set twice, so that a wrong method is refused in JSON too.
  context.answersInJson = Boolean(route.script?.bearerAuth || route.control?.bearerAuth)
  const control = controlFor(context, route)
  context.answersInJson = (control ?? route.script)?.bearerAuth ?? false
  const realm = control?.basicAuth ?? route.script?.basicAuth
  if (!context.answersInJson && !realm && !services.config.identify)
    return run(context, route, control)
  return authenticateRequest(context, realm).then(() => run(context, route, control))
}

async function authenticateRequest(context: Context, realm: string | undefined): Promise<void> {
  const token = context.answersInJson ? bearerToken(context) : undefined
  if (token !== undefined) return takeBearerAuth(context, token)
  const { identify } = context.services.config
  if (identify) await followIdentity(context, identify)
  if (realm && context.user.isAnonymous) await takeBasicAuth(context, realm)
}

async function run(
  context: Context,
  route: Route<Context>,
  control: ControlClass<Context> | undefined,
): Promise<void> {
  if (!control) {
    if (route.name === 'register') await divertInvited(context)
    guardScript(context, route)
    return runScript(context, route)
  }
  return handleSubmit(context, route, control)
}

/** The Control if the request is for it, or undefined for the Script. */
function controlFor(
  { request, input }: Context,
  { script, control }: Route<Context>,
): ControlClass<Context> | undefined {
  const method = request.isSafe ? 'GET' : request.method
  const isSubmitted = !request.isSafe || input.query.has('Submit') || input.query.has('submit')
  if (isSubmitted && control?.methods.includes(method)) return control
  if (request.isSafe && script) return undefined
  const allowed = new Set([...(script ? ['GET', 'HEAD'] : []), ...(control?.methods ?? [])])
  throw new HttpError(405, '', { headers: { allow: [...allowed].join(', ') } })
}

function findOnDemand(context: Context, name: string): Route<Context> | undefined {
  const { routes, diversions } = context.services
  const route = routes.onDemand.find((each) => each.name === name)
  const isSentThere = route && diversionFor(diversions, context.gateCheck(), '')?.divert === name
  return isSentThere ? route : undefined
}

function unknownAction({ services }: Context, name: string): HttpError {
  const guess = services.isDevelopment ? didYouMean(name, services.routes.names) : ''
  return new HttpError(404, `There is no action "${name}".${guess}`)
}
