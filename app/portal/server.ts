import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import { getRequestListener } from '@hono/node-server'
import type { Environment } from '../config/environment.ts'
import { SetupError } from '../runtime/setup-error.ts'
import type { Bindings } from '../web/front-controller.ts'

const GRACE_MS = 10_000

export interface Listener {
  port: number
  /** Takes no new connections, and gives requests under way a while to finish. */
  close(): Promise<void>
}

type Fetch = (request: Request, bindings: Bindings) => Promise<Response>

export async function listen(
  { host, port }: Pick<Environment, 'host' | 'port'>,
  fetch: Fetch,
): Promise<Listener> {
  const server = createServer(getRequestListener(fetch, { hostname: 'localhost' }))
  await once(server.listen(port, host), 'listening').catch((error: NodeJS.ErrnoException) => {
    throw new SetupError(
      error.code === 'EADDRINUSE'
        ? `Port ${port} is already in use. Stop the program that has it, or set PORT to another.`
        : `Cannot listen on ${host}:${port} (${error.code}). Check HOST and PORT.`,
    )
  })
  const address = server.address()
  return {
    port: typeof address === 'object' && address ? address.port : port,
    close: () => drain(server),
  }
}

async function drain(server: Server): Promise<void> {
  // A kept-alive connection only becomes idle once its request has finished.
  const sweeper = setInterval(() => server.closeIdleConnections(), 50)
  const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS)
  await new Promise((resolve) => server.close(resolve))
  clearInterval(sweeper)
  clearTimeout(deadline)
}
