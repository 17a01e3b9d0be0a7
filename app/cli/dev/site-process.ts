// The child of `portico dev`. It loads the framework at once, and the site when it is told to.

import { once } from 'node:events'
import type { Server } from 'node:http'
import { Socket } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { openPortal } from '../../portal/open-portal.ts'
import { createHttpServer } from '../../portal/server.ts'
import { startMessages } from '../../portal/start-messages.ts'
import { loadTypeScript } from '../../shared/files/import-module.ts'
import { faultPage } from '../../web/page/fault-page.ts'
import { HTML_TYPE } from '../../web/response/response.ts'
import { discoverBuiltIns } from '../../web/routing/discover.ts'
import { explain } from '../explain.ts'
import { closeOnSignal, logStrayRejections } from '../signals.ts'
import { readSetup } from '../site.ts'
import { Imports } from './imports.ts'
import type { Report } from './reloader.ts'

const GRACE_MS = 2000
const [root = '.'] = process.argv.slice(2)
const report = (message: Report): unknown => process.connected && process.send?.(message)

let closePortal = async (): Promise<void> => {}
const answering = new Set<Promise<unknown>>()
const stop = closeOnSignal(async () => {
  // A browser may hold a spare connection open that never sends anything.
  await Promise.race([Promise.all(answering), sleep(GRACE_MS)])
  await closePortal()
})
process.on('uncaughtException', (error) => {
  console.error(explain(error))
  process.exit(1)
})
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {})
process.on('disconnect', stop).on('message', (order) => order === 'stop' && stop())

const imports = new Imports((path) => report({ state: 'imported', path }))
// A broken tsconfig.json fails again, and is shown, when the site is loaded.
await Promise.all([discoverBuiltIns(), loadTypeScript(root, imports.addUrl).catch(() => {})])
report({ state: 'warm' })
const [order] = await once(process, 'message')
if (order === 'stop') process.exit(0)

try {
  const setup = await readSetup({ root }, 'development')
  const { services, background, fetch, close } = await openPortal(setup, { mayJoin: true })
  // A job that is running starts again on the new code.
  closePortal = () => background.stopJobs(0).then(close)
  logStrayRejections(services.log)
  serve(createHttpServer(fetch, setup.config.limits))
  imports.addRequired()
  report({
    state: 'serving',
    notes: order === 'start' ? await startMessages(services) : ['Reloaded.'],
  })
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
  })
  process.on('message', (_order, socket) => {
    if (!(socket instanceof Socket)) return
    report({ state: 'taken' })
    const finished = once(socket, 'close')
      .catch(() => {})
      .finally(() => answering.delete(finished))
    answering.add(finished)
    finished.then(imports.addRequired)
    server.emit('connection', socket.resume())
  })
}
