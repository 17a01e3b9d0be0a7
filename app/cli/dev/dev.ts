import { createServer } from 'node:net'
import type { Engine } from '../../../db/connection.ts'
import { openEngineOf } from '../../portal/database.ts'
import { checkEnvironment, type Variables, withEnvFile } from '../../portal/environment.ts'
import { listen } from '../../portal/server.ts'
import { createLog, readableSink } from '../../shared/log.ts'
import { summarise } from '../explain.ts'
import { closeOnSignal } from '../signals.ts'
import { type SiteFlags, siteRoot } from '../site.ts'
import { BackgroundCheck } from './background-check.ts'
import { Reloader } from './reloader.ts'
import { type SiteWatcher, watchSite } from './watch.ts'

/** What this process has acted on, and a reload therefore cannot change. */
const FIXED = ['PORT', 'HOST', 'DATA_DIR', 'DATABASE_URL']

/**
 * This process keeps the port and the embedded database for as long as `dev` runs. The site's code
 * runs in a child, which is replaced on each change, so a reload refuses no request and never
 * reopens the database.
 */
export async function dev(flags: SiteFlags): Promise<void> {
  const root = siteRoot(flags)
  const variables = withEnvFile(root, process.env)
  const environment = checkEnvironment(root, variables)
  const log = createLog(environment.logLevel, readableSink())

  let watcher: SiteWatcher | undefined
  const server = createServer({ pauseOnConnect: true })
  const port = await listen(server, environment)
  const fixed = Object.fromEntries(FIXED.map((name) => [name, variables[name] ?? '']))
  const env = { ...process.env, ...fixed, PORT: String(port) }
  const reloader = new Reloader(root, env, log, (path) => watcher?.addImport(path))
  const check = new BackgroundCheck(root, log)
  server.on('connection', (socket) => reloader.hand(socket))

  watcher = await watchSite(root, environment.dataFolder, {
    onChange(path, isLoaded) {
      const changed = path === '.env' ? changedSince(variables, root) : []
      if (changed.length > 0) log.warn(`Start dev again for the new ${changed.join(' and ')}.`)
      reloader.notice(path, isLoaded)
      if (isLoaded || /\.(html|txt)$|^public/.test(path)) check.schedule()
    },
    onError: (error) => log.warn(`A change may go unnoticed: ${summarise(error)}`),
  })
  const openEmbedded = async (): Promise<Engine> => {
    const { favourQuickStart } = await import('../../../db/embedded-engine.ts')
    favourQuickStart()
    // The site's code loads while the database opens.
    return openEngineOf(environment, log, false, () => reloader.start()).catch(
      async (error: unknown) => {
        await reloader.stop()
        throw error
      },
    )
  }
  const engine = environment.databaseUrl ? undefined : await openEmbedded()
  closeOnSignal(async () => {
    server.close()
    check.stop()
    await Promise.all([watcher?.close(), reloader.stop()])
    await engine?.close()
  })
  if (!engine) reloader.start()
  check.schedule()
}

function changedSince(variables: Variables, root: string): string[] {
  try {
    const latest = withEnvFile(root, process.env)
    return FIXED.filter((name) => latest[name] !== variables[name])
  } catch {
    // The site's process reads the file too, and reports what is wrong with it.
    return []
  }
}
