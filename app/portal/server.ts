import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { Server as NetServer } from 'node:net'
import { getRequestListener } from '@hono/node-server'
import { SetupError } from '../shared/setup-error.ts'
import type { Fetch } from '../web/front-controller.ts'
import type { LimitSettings } from '../web/request/settings.ts'
import type { Environment } from './environment.ts'

export function createHttpServer(
  fetch: (...request: Parameters<Fetch>) => Promise<Response> | Response,
  limits?: LimitSettings['limits'],
): Server {
  const options = limits && {
    maxHeaderSize: limits.headerBytes,
    headersTimeout: Math.ceil(Math.min(limits.headerSeconds, limits.requestSeconds) * 1000),
    requestTimeout: Math.ceil(limits.requestSeconds * 1000),
    keepAliveTimeout: Math.ceil(limits.keepAliveSeconds * 1000),
    // By default Node looks for overdue requests only twice a minute.
    connectionsCheckingInterval: 500,
  }
  return createServer(options ?? {}, getRequestListener(fetch, { hostname: 'localhost' }))
}

/** Returns the port, which the system picks when asked for 0. */
export async function listen(server: NetServer, { host, port }: Environment): Promise<number> {
  await once(server.listen(port, host), 'listening').catch((error: NodeJS.ErrnoException) => {
    throw new SetupError(
      error.code === 'EADDRINUSE'
        ? `Port ${port} is already in use. Stop the program that has it, or set PORT to another.`
        : `Cannot listen on ${host}:${port} (${error.code}). Check HOST and PORT.`,
    )
  })
  const address = server.address()
  return typeof address === 'object' && address ? address.port : port
}

/** Takes no new connections, and gives requests under way a while to finish. */
export async function drain(server: Server, graceSeconds: number): Promise<void> {
  // A client that keeps its connection busy would never leave otherwise.
  server.prependListener('request', (_request, response) => {
    response.shouldKeepAlive = false
  })
  // A kept-alive connection only becomes idle once its request has finished.
  const sweeper = setInterval(() => server.closeIdleConnections(), 50)
  const deadline = setTimeout(() => server.closeAllConnections(), graceSeconds * 1000)
  await new Promise((resolve) => server.close(resolve))
  clearInterval(sweeper)
  clearTimeout(deadline)
}
