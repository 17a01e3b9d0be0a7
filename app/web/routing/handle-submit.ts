import { isHeldByOtherRows, isUnfitValue } from '../../../db/refusals.ts'
import { guests } from '../../access/gates.ts'
import { Refusal, TryLater } from '../../shared/outcome.ts'
import type { Context } from '../context.ts'
import { Rejection } from '../http-errors.ts'
import { toHttpError } from '../page/error-page.ts'
import { isMultipart, parseBody, readBody } from '../request/body.ts'
import { WHOLE_FORM } from '../request/validation.ts'
import { checkOrigin, checkToken } from '../state/csrf.ts'
import { currentAddress } from './addresses.ts'
import { passConditions, passConfirmation, passGate, takeConfirmation } from './guards.ts'
import { launch, runScript } from './launch.ts'
import type { ControlClass, Route } from './routes.ts'

const SLOW_BODY_MS = 1000

/** Guards a Control, runs it, and shows its form again if it refuses. */
export async function handleSubmit(
  context: Context,
  route: Route<Context>,
  control: ControlClass<Context>,
): Promise<void> {
  await guardControl(context, route, control)
  try {
    if (route.isSensitive) await takeConfirmation(context)
    await runControl(context, route, control)
  } catch (thrown) {
    const error = asRejection(context, thrown) ?? thrown
    if (!(error instanceof Rejection || error instanceof TryLater || error instanceof Refusal))
      throw error
    await showAgain(context, route, error)
  }
}

/** What a schema has let through and the database has not is still the form's fault. */
function asRejection({ t, services, request }: Context, error: unknown): Rejection | undefined {
  if (!isHeldByOtherRows(error) && !isUnfitValue(error)) return undefined
  services.log.warn({ id: request.id, error }, 'The database refused a form')
  const message = isUnfitValue(error)
    ? t('This could not be saved. A value is too long, too large or not valid.')
    : t('This cannot be deleted while other records refer to it.')
  return new Rejection({ [WHOLE_FORM]: [message] })
}

async function guardControl(
  context: Context,
  route: Route<Context>,
  control: ControlClass<Context>,
): Promise<void> {
  const isGuarded = !context.request.isSafe && control.csrf !== false
  if (isGuarded) checkOrigin(context)
  // A member who posts a logon form is sent on to its `next`, which may be in the body.
  if (route.gate === guests) await readForm(context, route, control)
  const passGates = (): void => {
    passConditions(context, route.name)
    passGate(context, route.gate)
    if (route.controlGate) passGate(context, route.controlGate)
  }
  passGates()
  await readForm(context, route, control)
  // A body can be held back for minutes, and the session may have been ended meanwhile.
  if (context.session.id && performance.now() - context.request.startedMs > SLOW_BODY_MS) {
    await context.session.load()
    passGates()
  }
  // A program has no form to take a token from. The origin check still stops other sites' pages.
  if (isGuarded && !context.session.isForOneRequest) checkToken(context)
}

async function readForm(
  context: Context,
  { member }: Route<Context>,
  control: ControlClass<Context>,
): Promise<void> {
  const { request, input, services } = context
  if (request.isSafe || input.form) return
  const { bodyBytes, uploadBytes, fieldCount } = services.config.limits
  const type = request.headers.get('content-type') ?? ''
  request.isReceiving = true
  const body = await readBody(
    request.raw,
    control.bodyBytes ??
      (isMultipart(type) ? uploadBytes + (member?.family.uploadBytes(context) ?? 0) : bodyBytes),
    request.socket !== undefined,
  )
  request.isReceiving = false
  context.restartDeadline()
  request.body = body
  const form = await parseBody(body, type, {
    fieldCount,
    bodyBytes: control.bodyBytes ?? bodyBytes,
  })
  input.takeForm(form, request.params)
}

async function runControl(
  context: Context,
  route: Route<Context>,
  control: ControlClass<Context>,
): Promise<void> {
  context.layout = (control.layout === true ? route.script?.layout : control.layout) ?? true
  await launch(context, control)
  const { request, response, out } = context
  const hasAnswered = response.body !== undefined || response.status !== 200 || out.toString()
  if (hasAnswered || request.forwardedFrom) return
  if (!route.script || (context.isProgram && !request.isSafe)) response.status = 204
  else if (request.isSafe) await runScript(context, route)
  else response.redirect(currentAddress(context))
}

async function showAgain(
  context: Context,
  route: Route<Context>,
  error: Rejection | TryLater | Refusal,
): Promise<void> {
  const isForPerson = context.request.headers.get('accept')?.includes('text/html')
  if (!route.script && isForPerson && !(error instanceof Rejection)) throw error
  const { status, details } = toHttpError(error, context.language)
  const errors =
    error instanceof Rejection ? error.errors : { [WHOLE_FORM]: [details.explanation ?? ''] }
  context.startOver()
  const { response } = context
  response.status = status
  for (const [name, value] of Object.entries(details.headers ?? {}))
    response.headers.set(name, value)
  if (!route.script || context.isProgram) return response.json({ errors })
  // A wrong password must not show the page that it guards.
  if (route.script.sensitive) passConfirmation(context)
  context.errors = new Map(Object.entries(errors))
  await runScript(context, route)
}
