import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import { readJsonObject } from '../../shared/files/read-json.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { type NewFiles, writeNewFiles } from '../new-files.ts'
import { type SiteFlags, siteRoot } from '../site.ts'
import { renderStub } from '../stubs.ts'

export function generateDockerfile(flags: SiteFlags): void {
  const root = siteRoot(flags)
  const has = (name: string): boolean => existsSync(join(root, name))
  if (!has('package-lock.json')) {
    throw new SetupError('The image installs from package-lock.json. Run "npm install" to make it.')
  }
  const { dependencies } = readJsonObject(join(root, 'package.json'))
  const local = Object.values(dependencies ?? {}).flatMap(
    (spec) => /^file:(.*)/.exec(`${spec}`)?.[1] ?? [],
  )
  const outside = local.find((path) => /^(\/|\.\.)/.test(path))
  if (outside) {
    throw new SetupError(
      `The site depends on ${outside}, which is outside its folder and so outside the image. "portico upgrade" puts Portico in vendor/.`,
    )
  }
  // By its folder, as the name of Portico's tarball changes with each upgrade.
  const copied = new Set(local.map((path) => posix.normalize(path).split('/')[0]))
  const files: NewFiles = {
    Dockerfile: renderStub('docker/Dockerfile', { copied }),
    ...(!has('.dockerignore') && { '.dockerignore': renderStub('docker/dockerignore', {}) }),
  }
  if (has('.dockerignore'))
    console.log('warning: see that your .dockerignore lists .env, .data and node_modules.')
  writeNewFiles(root, files)
  console.log(
    '\nNext:\n  docker build -t site .\n  docker run -p 3000:3000 -v site-data:/data -e SITE_URL=http://localhost:3000 site',
  )
}
