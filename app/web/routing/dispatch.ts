import { guests } from '../../access/gates.ts'
import { Refusal, TryLater } from '../../accounts/outcome.ts'
import { didYouMean } from '../../runtime/setup-error.ts'
import type { Context } from '../context.ts'
import { HttpError, Rejection } from '../interruptions.ts'
import { toHttpError } from '../page/error-page.ts'
import { checkStorable, isMultipart, parseBody, readBody } from '../request/body.ts'
import { WHOLE_FORM } from '../request/validation.ts'
import { checkOrigin, checkToken } from '../state/csrf.ts'
import { bearerToken, takeBasicAuth, takeBearerAuth } from '../ways-in/headers.ts'
import { currentAddress } from './addresses.ts'
import { passConditions, passConfirmation, passGate, takeConfirmation } from './guards.ts'
import { guardScript, launch, runScript } from './launch.ts'
import type { ControlClass, Route } from './routes.ts'

/** Picks the action, applies its guards in order, and runs its Script or its Control. */
export function dispatch(context: Context): Promise<void> {
  const { request, input, services } = context
  if (request.search.includes('%'))
    for (const [key, value] of input.query) checkStorable(key + value)
  const name = input.query.get('action') || services.routes.defaultName
  const route = services.routes.find(name)
  if (!route) throw unknownAction(context, name)
  request.action = name

  const control = controlFor(context, route)
  context.answersInJson = control?.bearerAuth ?? route.script?.bearerAuth ?? false
  const token = context.answersInJson ? bearerToken(context) : undefined
  if (token !== undefined)
    return takeBearerAuth(context, token).then(() => run(context, route, control))
  const realm = control?.basicAuth ?? route.script?.basicAuth
  if (!realm || !context.user.isAnonymous) return run(context, route, control)
  return takeBasicAuth(context, realm).then(() => run(context, route, control))
}

function run(context: Context, route: Route, control: ControlClass | undefined): Promise<void> {
  if (!control) {
    guardScript(context, route)
    return runScript(context, route)
  }
  return takeForm(context, route, control)
}

async function takeForm(context: Context, route: Route, control: ControlClass): Promise<void> {
  await guardControl(context, route, control)
  try {
    if (route.isSensitive) await takeConfirmation(context)
    await runControl(context, route, control)
  } catch (error) {
    if (!(error instanceof Rejection || error instanceof TryLater || error instanceof Refusal))
      throw error
    await showAgain(context, route, error)
  }
}

/** The Control if the request is for it, or undefined for the Script. */
function controlFor(
  { request, input }: Context,
  { script, control }: Route,
): ControlClass | undefined {
  const method = request.isSafe ? 'GET' : request.method
  const isSubmitted = !request.isSafe || input.query.has('Submit') || input.query.has('submit')
  if (isSubmitted && control?.methods.includes(method)) return control
  if (request.isSafe && script) return undefined
  const allowed = new Set([...(script ? ['GET', 'HEAD'] : []), ...(control?.methods ?? [])])
  throw new HttpError(405, '', { headers: { allow: [...allowed].join(', ') } })
}

async function guardControl(context: Context, route: Route, control: ControlClass): Promise<void> {
  const isGuarded = !context.request.isSafe && control.csrf !== false
  if (isGuarded) checkOrigin(context)
  // A member who posts a logon form is sent on to its `next`, which may be in the body.
  if (route.gate === guests) await readForm(context, control)
  passConditions(context, route.name)
  passGate(context, route.gate)
  if (route.controlGate) passGate(context, route.controlGate)
  await readForm(context, control)
  // A program has no form to take a token from. The origin check still stops other sites' pages.
  if (isGuarded && !context.session.isLent) checkToken(context)
}

async function readForm(context: Context, control: ControlClass): Promise<void> {
  const { request, input, services } = context
  if (request.isSafe || input.form) return
  const { bodyBytes, uploadBytes, fieldCount } = services.config.limits
  const type = request.headers.get('content-type') ?? ''
  request.isReceiving = true
  const body = await readBody(
    request.raw,
    control.bodyBytes ?? (isMultipart(type) ? uploadBytes : bodyBytes),
  )
  request.isReceiving = false
  context.deadline?.refresh()
  request.body = body
  input.form = await parseBody(body, type, {
    fieldCount,
    bodyBytes: control.bodyBytes ?? bodyBytes,
  })
}

async function runControl(context: Context, route: Route, control: ControlClass): Promise<void> {
  context.layout = (control.layout === true ? route.script?.layout : control.layout) ?? true
  await launch(context, control)
  const { request, response, out } = context
  const hasAnswered = response.body !== undefined || response.status !== 200 || out.toString()
  if (hasAnswered || request.forwardedFrom) return
  const isProgram = context.answersInJson && context.session.isLent && !request.isSafe
  if (!route.script || isProgram) response.status = 204
  else if (request.isSafe) await runScript(context, route)
  else response.redirect(currentAddress(context))
}

async function showAgain(
  context: Context,
  route: Route,
  error: Rejection | TryLater | Refusal,
): Promise<void> {
  const { status, details } = toHttpError(error, context.language)
  const errors =
    error instanceof Rejection ? error.errors : { [WHOLE_FORM]: [details.explanation ?? ''] }
  context.startOver()
  const { response } = context
  response.status = status
  for (const [name, value] of Object.entries(details.headers ?? {}))
    response.headers.set(name, value)
  const isProgram = context.answersInJson && context.session.isLent
  if (!route.script || isProgram) return response.json({ errors })
  // A wrong password must not show the page that it guards.
  if (route.script.sensitive) passConfirmation(context)
  context.errors = new Map(Object.entries(errors))
  await runScript(context, route)
}

function unknownAction({ services }: Context, name: string): HttpError {
  const guess = services.isDevelopment ? didYouMean(name, services.routes.names) : ''
  return new HttpError(404, `There is no action "${name}".${guess}`)
}
