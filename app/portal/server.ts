import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { Server as NetServer } from 'node:net'
import { getRequestListener } from '@hono/node-server'
import type { Environment } from '../config/environment.ts'
import { SetupError } from '../runtime/setup-error.ts'
import type { Bindings } from '../web/front-controller.ts'

const GRACE_MS = 10_000

type Fetch = (request: Request, bindings: Bindings) => Promise<Response> | Response

export function createHttpServer(fetch: Fetch): Server {
  return createServer(getRequestListener(fetch, { hostname: 'localhost' }))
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
export async function drain(server: Server): Promise<void> {
  // A kept-alive connection only becomes idle once its request has finished.
  const sweeper = setInterval(() => server.closeIdleConnections(), 50)
  const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS)
  await new Promise((resolve) => server.close(resolve))
  clearInterval(sweeper)
  clearTimeout(deadline)
}
