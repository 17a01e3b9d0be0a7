import type { Socket } from 'node:net'
import { sql } from 'drizzle-orm'
import { Hono, type Context as HonoContext } from 'hono'
import { HTTPException } from 'hono/http-exception'
import { Context } from './context.ts'
import { Answered } from './interruptions.ts'
import { showError } from './page/error-page.ts'
import { assemblePage } from './page/layout.ts'
import { IncomingRequest } from './request/request.ts'
import { RequestLog } from './request/request-log.ts'
import { serveStaticFile } from './response/static-files.ts'
import { dispatch } from './routing/dispatch.ts'
import type { Services } from './services.ts'

/** What `@hono/node-server` passes beside a request. The client's address comes from its socket. */
export interface Bindings {
  incoming?: { socket: Socket }
}

type App = { Bindings: Bindings }

/** The one entry point for every request: the site's middleware, then Portico. */
export function createFrontController(services: Services): Hono<App> {
  const requestLog = new RequestLog(services)
  const respond = async (
    hono: HonoContext<App>,
    work: (context: Context) => Promise<void>,
  ): Promise<Response> => {
    const request = new IncomingRequest(
      hono.req.raw,
      hono.env?.incoming?.socket,
      hono.var,
      services,
    )
    const context = new Context(services, request)
    await work(context).catch((error: unknown) => showError(context, error))
    requestLog.record(context)
    return context.response.finish(services.securityHeaders(context.nonce), context.cookies.headers)
  }

  const app = new Hono<App>()
  for (const middleware of services.config.middleware) app.use(middleware)
  app.all('*', (hono) => respond(hono, answer))
  app.notFound((hono) => respond(hono, answer))
  app.onError((error, hono) =>
    error instanceof HTTPException
      ? error.getResponse()
      : respond(hono, () => Promise.reject(error)),
  )
  return app
}

function answer(context: Context): Promise<void> {
  if (context.request.path === '/') return runAction(context)
  return context.request.path === '/healthz' ? reportHealth(context) : serveFile(context)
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
  try {
    await dispatch(context)
    if (context.response.body === undefined) context.response.body = await assemblePage(context)
  } catch (error) {
    if (!(error instanceof Answered)) throw error
  }
  await context.session.save()
}

async function reportHealth({ services, response }: Context): Promise<void> {
  await services.db.execute(sql`select 1`)
  response.type = 'text/plain'
  response.body = 'ok\n'
}
