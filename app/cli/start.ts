import { resolve } from 'node:path'
import { withEnvFile } from '../config/environment.ts'
import { serve } from '../portal/activate.ts'
import { loadConfig } from '../portal/load-config.ts'

export async function start(folder: string, mode: 'production' | 'development'): Promise<void> {
  const root = resolve(folder)
  // The site's own code may read its variables too, from the config on.
  Object.assign(process.env, withEnvFile(root, process.env))
  const { services, close } = await serve(await loadConfig(root), { root, mode })

  process.on('unhandledRejection', (error) => {
    services.log.error({ error }, 'A promise that nothing awaited has failed')
  })
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.on(signal, () => void close().then(() => process.exit(0)))
  }
}
