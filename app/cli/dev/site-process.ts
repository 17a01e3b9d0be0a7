// The child of `portico dev`. It loads the framework at once, and the site when it is told to.
import { once } from 'node:events'
import type { Server } from 'node:http'
import { Socket } from 'node:net'
import { openPortal } from '../../portal/open-portal.ts'
import { createHttpServer } from '../../portal/server.ts'
import { loadTypeScript } from '../../runtime/import-module.ts'
import { MAILBOX_ACTION } from '../../web/mailbox-page.ts'
import { faultPage } from '../../web/page/fault-page.ts'
import { HTML_TYPE } from '../../web/response/response.ts'
import { discoverBuiltIns } from '../../web/routing/discover.ts'
import { explain } from '../explain.ts'
import { closeOnSignal, logStrayRejections } from '../signals.ts'
import { readSetup } from '../site.ts'
import type { Report } from './reloader.ts'

const GRACE_MS = 5000
const [root = '.'] = process.argv.slice(2)
const report = (message: Report): unknown => process.connected && process.send?.(message)

let closePortal = async (): Promise<void> => {}
const answering = new Set<Promise<unknown>>()
const stop = closeOnSignal(async () => {
  setTimeout(() => process.exit(0), GRACE_MS)
  await Promise.allSettled(answering)
  await closePortal()
})
process.on('disconnect', stop)

await Promise.all([discoverBuiltIns(), loadTypeScript(root)])
report({ state: 'warm' })
await once(process, 'message')

try {
  const setup = await readSetup({ root }, 'development')
  const { services, fetch, close } = await openPortal(setup, { mayJoin: true })
  const { siteUrl, routes, log } = services
  closePortal = close
  logStrayRejections(log)
  serve(createHttpServer(fetch))
  const mailbox = `Mail arrives at ${siteUrl.origin}${siteUrl.action(MAILBOX_ACTION)}`
  const notes = [`Ready at ${siteUrl.href}`, ...(routes.find(MAILBOX_ACTION) ? [mailbox] : [])]
  report({ state: 'serving', notes })
} catch (error) {
  console.error(`${explain(error)}\nWaiting for a change.`)
  const init = { status: 500, headers: { 'content-type': HTML_TYPE, 'cache-control': 'no-store' } }
  serve(createHttpServer(() => new Response(faultPage(error, root), init)))
  report({ state: 'broken' })
}

function serve(server: Server): void {
  server.prependListener('request', (_request, response) => {
    // Each request then comes in through the parent, which knows when the code has changed.
    response.shouldKeepAlive = false
    const finished = once(response, 'close').finally(() => answering.delete(finished))
    answering.add(finished)
  })
  process.on('message', (_message, socket) => {
    if (socket instanceof Socket) server.emit('connection', socket.resume())
  })
}
