import type { Socket } from 'node:net'
import { sql } from 'drizzle-orm'
import { Hono } from 'hono'
import { compress } from 'hono/compress'
import { CALLBACK_PATH } from '../features/providers/oidc-client.ts'
import { recheck } from '../sources/reading.ts'
import { Context, type WebServices } from './context.ts'
import { inTime } from './deadline.ts'
import { Answered } from './http-errors.ts'
import { withBanner } from './page/banner.ts'
import { showError } from './page/error-page.ts'
import { noteAnswerInPlace, withFormScript } from './page/forms.ts'
import { assemblePage } from './page/layout.ts'
import { IncomingRequest } from './request/request.ts'
import { RequestLog } from './request/request-log.ts'
import { serveStaticFile } from './response/serve-static.ts'
import { HEALTH_PATH } from './routing/build-paths.ts'
import { dispatch } from './routing/dispatch.ts'
import { movedAddress } from './routing/former-paths.ts'

/** What `@hono/node-server` passes beside a request. The client's address comes from its socket. */
export interface Bindings {
  incoming?: { socket: Socket }
}

export type Fetch = (request: Request, bindings?: Bindings) => Promise<Response>

/** The one entry point for every request: the site's middleware, then Portico. */
export function createFrontController(services: WebServices): Fetch {
  const requestLog = new RequestLog(services)
  const respond = (
    raw: Request,
    bindings: Bindings | undefined,
    notes: Record<string, unknown>,
    work = answer,
  ): Promise<Response> => {
    const context = new Context(
      services,
      new IncomingRequest(raw, bindings?.incoming?.socket, notes, services),
    )
    const finish = (): Response => {
      const headers = services.securityHeaders(context.nonce)
      const response = context.response.finish(
        headers,
        context.cookies.headers,
        raw.method === 'HEAD',
      )
      requestLog.record(context)
      return response
    }
    return inTime(context, () => work(context)).then(finish, (error: unknown) => {
      showError(context, error)
      return finish()
    })
  }

  const middleware = [
    ...(services.config.compression ? [compress()] : []),
    ...services.config.middleware,
  ]
  // Going round Hono when it has nothing to do is worth 5% of the profile page's rate.
  if (middleware.length === 0) return (request, bindings) => respond(request, bindings, {})

  const app = new Hono<{ Bindings: Bindings }>()
  for (const each of middleware) app.use(each)
  app.notFound(({ req, env, var: notes }) => respond(req.raw, env, notes))
  app.onError((error, { req, env }) =>
    // Not `instanceof`: a site's middleware may come from its own copy of Hono.
    'getResponse' in error
      ? error.getResponse()
      : respond(req.raw, env, {}, () => Promise.reject(error)),
  )
  return async (request, bindings) => app.fetch(request, bindings)
}

function answer(context: Context): Promise<void> {
  const { path, isForAction } = context.request
  if (isForAction) return runAction(context)
  if (path === HEALTH_PATH) return reportHealth(context)
  const isReturn = path.startsWith(CALLBACK_PATH) && context.services.routes.find('logon/return')
  if (isReturn) return returnFromProvider(context)
  const moved = movedAddress(context)
  return moved ? Promise.resolve(context.response.redirect(moved)) : serveFile(context)
}

function serveFile(context: Context): Promise<void> {
  return serveStaticFile(context).catch(async (error: unknown) => {
    // Only for the error page's header: a file that is found costs no query.
    await context.session.load()
    throw error
  })
}

async function runAction(context: Context): Promise<void> {
  await context.session.load()
  if (context.services.config.sources.length > 0) await recheckUsers(context)
  try {
    await dispatch(context)
    if (context.response.body === undefined) {
      const page = await assemblePage(context)
      context.response.body = withBanner(context, withFormScript(context, page))
    }
  } catch (error) {
    if (!(error instanceof Answered)) throw error
  }
  noteAnswerInPlace(context)
  if (context.session.hasChanged) await context.session.save()
}

async function recheckUsers(context: Context): Promise<void> {
  for (const user of [context.session.impersonator, context.user]) {
    if (!user || user.isAnonymous) continue
    const outcome = await recheck(context.scope, user, { onlyIfDue: true })
    if (!outcome.ok && context.session.id) await context.services.sessions.end(context.session.id)
    if (!outcome.ok || outcome.user !== user) await context.session.load()
  }
}

/** A provider sends the browser back to a path, and it goes on from there to an ordinary action. */
async function returnFromProvider({ request, response, services }: Context): Promise<void> {
  const provider = request.path.slice(CALLBACK_PATH.length)
  response.redirect(
    services.siteUrl.action('logon/return', { provider }) + request.search.replace('?', '&'),
  )
}

async function reportHealth({ services, response }: Context): Promise<void> {
  await services.db.execute(sql`select 1`)
  response.type = 'text/plain'
  response.body = 'ok\n'
}
