import { QueryError } from '../../../db/errors.ts'
import { isUnfitValue } from '../../../db/refusals.ts'
import type { Language } from '../../shared/languages/language.ts'
import type { Translate } from '../../shared/languages/phrase.ts'
import { Refusal, TryLater } from '../../shared/outcome.ts'
import { html } from '../../shared/templates/html.ts'
import type { Context } from '../context.ts'
import { type ErrorStatus, HttpError, OutOfTime, Rejection } from '../http-errors.ts'
import { WHOLE_FORM } from '../request/validation.ts'
import { withBanner } from './banner.ts'
import { faultPage } from './fault-page.ts'
import { render } from './helpers.ts'

/** Replaces whatever the action had made of the response. Cookies stay. */
export function showError(context: Context, error: unknown): void {
  const { services, request } = context
  const { status, message, details } = toHttpError(error, context.language)
  const isFault = status === 500 || (status === 503 && !(error instanceof TryLater))
  // Code that gives up because the client has is doing right.
  if (isFault && !request.raw.signal.aborted)
    services.log.error({ id: request.id, error }, 'A request failed')
  if (isUnfitValue(error))
    services.log.warn({ id: request.id, error }, 'The database refused a value')

  context.startOver()
  const { response } = context
  response.status = status
  for (const [name, value] of Object.entries(details.headers ?? {}))
    response.headers.set(name, value)
  if (isFault && services.isDevelopment) {
    response.body = faultPage(error, services.root, context.nonce)
    return
  }
  const [heading, usualText] = wordingOf(status, context.t)
  const page = {
    status,
    heading,
    text: details.explanation ?? usualText,
    reference: isFault ? request.id : undefined,
    cause: services.isDevelopment ? message : undefined,
  }
  if (context.answersInJson) {
    response.json({ errors: { [WHOLE_FORM]: [page.text] } })
    return
  }
  try {
    const { header, footer } = services.config.templates
    const content = render(context, 'error', page)
    response.body = withBanner(
      context,
      `${render(context, header)}${content}${render(context, footer)}`,
    )
  } catch (templateError) {
    services.log.error({ id: request.id, error: templateError }, 'The error page failed')
    response.body = services.isDevelopment
      ? faultPage(templateError, services.root, context.nonce)
      : String(
          html`<!doctype html><html lang="${context.language.tag}"><title>${heading}</title><h1>${heading}</h1><p>${page.text}`,
        )
  }
}

export function toHttpError(error: unknown, { t, duration }: Language): HttpError {
  if (error instanceof HttpError) return error
  if (error instanceof Rejection) {
    return new HttpError(422, '', { explanation: Object.values(error.errors).flat().join(' ') })
  }
  if (error instanceof Refusal) return new HttpError(403, '', { explanation: error.message })
  if (error instanceof TryLater) {
    const headers = { 'retry-after': String(error.seconds) }
    const wait = duration(error.seconds)
    const [status, explanation] =
      error.reason === 'throttled'
        ? ([429, t('There have been too many attempts. Try again in {wait}.', { wait })] as const)
        : ([503, t('The site is very busy. Try again in a moment.')] as const)
    return new HttpError(status, '', { headers, explanation })
  }
  const queryError = QueryError.behind(error)
  if (queryError?.meansUnavailable || error instanceof OutOfTime)
    return new HttpError(503, '', { headers: { 'retry-after': '5' } })
  if (isUnfitValue(error)) return new HttpError(400, queryError?.message)
  return new HttpError(500)
}

function wordingOf(status: ErrorStatus, t: Translate): [heading: string, text: string] {
  switch (status) {
    case 400:
    case 422:
      return [t('That did not work'), t('Something in the request was not valid.')]
    case 401:
      return [t('Log on'), t('This page needs your name and password.')]
    case 403:
      return [t('Not allowed'), t('Your account does not have access to this page.')]
    case 404:
      return [t('Page not found'), t('The address may be mistyped, or the page may have moved.')]
    case 405:
      return [t('That did not work'), t('This address cannot be used in that way.')]
    case 413:
      return [t('Too large'), t('What you sent is over the limit, so nothing was saved.')]
    case 429:
      return [t('Too many attempts'), t('Please wait a while, then try again.')]
    case 500:
      return [t('Something went wrong'), t('The fault is on our side, and it has been logged.')]
    case 503:
      return [t('Back in a moment'), t('The site is not available just now. Try again shortly.')]
  }
}
