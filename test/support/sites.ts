import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { testPortal } from 'portico/testing'

export const repository = join(import.meta.dirname, '../..')

const cleanUps = []

export async function cleanUpAll() {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp()
}

/** Runs when the test file ends, the latest first. */
export function atEnd(cleanUp) {
  cleanUps.push(cleanUp)
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'portico site '))
  atEnd(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

export function writeFiles(root, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), text)
  }
}

/** A site outside the repository that has this checkout as its `portico`. */
export function writeSite(files = {}) {
  const root = temporaryFolder()
  writeFiles(root, {
    'package.json': '{ "type": "module" }',
    'app/config.ts': 'export default {}',
    ...files,
  })
  mkdirSync(join(root, 'node_modules'))
  symlinkSync(repository, join(root, 'node_modules/portico'))
  for (const name of ['zod', 'drizzle-orm', 'hono', '@types', 'vitest']) {
    symlinkSync(join(repository, 'node_modules', name), join(root, 'node_modules', name))
  }
  return root
}

/** A test portal on a site made of `files`, which closes when the test file ends. */
export async function openSite({ files, ...options } = {}) {
  const root = options.root ?? writeSite(files)
  const portal = await testPortal({ ...options, root })
  atEnd(portal.close)
  return Object.assign(portal, { root })
}

const action =
  (base) =>
  (body, statics = '') =>
    `
    import * as portico from 'portico'
    import { sql } from 'drizzle-orm'
    import { z } from 'zod'
    const { anyone, guests, members, html } = portico
    export default class extends portico.${base} {
      ${statics}
      async launch() { ${body} }
    }`

/** The source of an action whose `launch` has this body. */
export const script = action('Script')
export const control = action('Control')
export const PUBLIC = 'static access = anyone;'

/** The source of a job whose `launch` has this body. */
export const job = (body, statics = '', input = '') => `
    import { setTimeout as sleep } from 'node:timers/promises'
    import { Job } from 'portico'
    import { sql } from 'drizzle-orm'
    import { z } from 'zod'
    export default class extends ${input ? `Job.withInput(${input})` : 'Job'} {
      ${statics}
      async launch() { ${body} }
    }`
