import { realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import { checkConfig } from '../portal/check-config.ts'
import { checkEnvironment, withEnvFile } from '../portal/environment.ts'
import { findConfig, loadConfig } from '../portal/load-config.ts'
import { checkSetup, type PortalOptions, type Setup } from '../portal/options.ts'
import { discoverBuiltIns } from '../web/routing/discover.ts'
import { explainWithin } from './explain.ts'

export interface SiteFlags {
  root: string
}

/** The site's folder, as stack traces spell it. */
export function siteRoot({ root }: SiteFlags): string {
  findConfig(resolve(root))
  const folder = realpathSync(root)
  explainWithin(folder)
  return folder
}

/** Loads the config, with `.env` in `process.env` first, where the site's own code expects it. */
export async function readConfig(root: string): Promise<object> {
  Object.assign(process.env, withEnvFile(root, process.env))
  // Once TypeScript's loader is there, every import takes a trip to its thread. So Portico's own come first.
  await discoverBuiltIns()
  return loadConfig(root)
}

export async function readSetup(flags: SiteFlags, mode?: PortalOptions['mode']): Promise<Setup> {
  const root = siteRoot(flags)
  return checkSetup(await readConfig(root), { root, mode })
}

/** For a command that only reads and writes files, and so needs no database, secret or host. */
export async function readFiles(flags: SiteFlags): Promise<Setup> {
  const root = siteRoot(flags)
  const config = checkConfig(await readConfig(root))
  const { PORT, SITE_URL } = process.env
  return {
    root,
    config,
    isDevelopment: true,
    environment: checkEnvironment(root, { PORT, SITE_URL }),
  }
}
