import { existsSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { readBytes } from '../../../db/files/read-text.ts'
import { packageRoot } from '../../shared/files/package-root.ts'
import { readJsonObject } from '../../shared/files/read-json.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { writeNewFiles } from '../new-files.ts'
import { type SiteFlags, siteRoot } from '../site.ts'
import { npm } from './npm.ts'
import { manifest, packSelf, sharedDependencies } from './own-package.ts'

/** Moves a site to the copy of Portico that runs this command. */
export function upgrade(flags: SiteFlags): void {
  const root = siteRoot(flags)
  if (packageRoot.startsWith(join(root, 'node_modules'))) {
    throw new SetupError(
      "This is the site's own Portico. Run the newer one: node NEWER/bin/portico.js upgrade",
    )
  }
  const manifestPath = join(root, 'package.json')
  const before = readBytes(manifestPath)
  const site = readJsonObject(manifestPath)
  const dependencies: Record<string, unknown> = Object(site.dependencies)
  const oldTarball = /^file:(vendor\/portico-[\w.-]+\.tgz)$/.exec(String(dependencies.portico))?.[1]

  const { path, bytes } = packSelf()
  if (!existsSync(join(root, path))) writeNewFiles(root, { [path]: bytes })
  site.dependencies = { ...dependencies, ...sharedDependencies, portico: `file:${path}` }
  writeFileSync(manifestPath, `${JSON.stringify(site, null, 2)}\n`)
  try {
    npm(root, ['install'], 'package.json is as it was.')
  } catch (error) {
    writeFileSync(manifestPath, before)
    throw error
  }
  if (oldTarball && oldTarball !== path) rmSync(join(root, oldTarball), { force: true })
  console.log(`The site now has Portico ${manifest.version}. Its next start migrates the database.`)
}
