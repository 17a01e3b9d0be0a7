import { resolve } from 'node:path'
import type { Settings } from '../settings.ts'
import { SetupError } from '../shared/setup-error.ts'
import { checkConfig } from './check-config.ts'
import { checkEnvironment, type Environment, type Variables, withEnvFile } from './environment.ts'

export interface PortalOptions {
  /** The site's folder. By default, the working directory. */
  root?: string
  /** Stands in for `process.env`. The site's `.env` fills in what it leaves out. */
  env?: Variables
  /** Production unless asked for, whatever `NODE_ENV` says. */
  mode?: 'production' | 'development'
}

/** Everything that a portal is made from, checked. */
export interface Setup {
  root: string
  isDevelopment: boolean
  config: Settings
  environment: Environment
}

export function checkSetup(config: unknown, options: PortalOptions): Setup {
  const { root = '.', env = process.env, mode = 'production' } = options
  if (mode !== 'production' && mode !== 'development') {
    throw new SetupError(`The option mode is "${mode}". Use "production" or "development".`)
  }
  const folder = resolve(root)
  return {
    root: folder,
    isDevelopment: mode === 'development',
    config: checkConfig(config),
    environment: checkEnvironment(folder, withEnvFile(folder, env)),
  }
}
