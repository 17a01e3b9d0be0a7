import { existsSync } from 'node:fs'
import { join } from 'node:path'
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
  const outside = Object.values(dependencies ?? {}).find((spec) =>
    /^file:(\/|\.\.)/.test(`${spec}`),
  )
  if (outside) {
    throw new SetupError(
      `The site depends on ${outside}, which is outside its folder and so outside the image. "portico upgrade" puts Portico in vendor/.`,
    )
  }
  const files: NewFiles = {
    Dockerfile: renderStub('docker/Dockerfile', { hasVendor: has('vendor') }),
    ...(!has('.dockerignore') && { '.dockerignore': renderStub('docker/dockerignore', {}) }),
  }
  if (has('.dockerignore'))
    console.log('warning: see that your .dockerignore lists .env, .data and node_modules.')
  writeNewFiles(root, files)
  console.log(
    '\nNext:\n  docker build -t site .\n  docker run -p 3000:3000 -v site-data:/data -e SITE_URL=http://localhost:3000 site',
  )
}
