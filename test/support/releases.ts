import { execFileSync } from 'node:child_process'
import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { brotliDecompressSync } from 'node:zlib'
import { expect } from 'vitest'
import { shell } from './shell.ts'
import { repository, temporaryFolder, writeSite } from './sites.ts'

const fixtureOf = (version, name) => join(repository, 'test/fixtures/releases', version, name)
const tool = (name) => `"${join(repository, 'node_modules/.bin', name)}"`

/** A copy of the site that was written against a release, with this checkout as its `portico`. */
export function releasedSite(version) {
  const root = writeSite()
  cpSync(fixtureOf(version, 'site'), root, { recursive: true })
  return root
}

/** A copy of the `DATA_DIR` that a release left. */
export function releasedData(version) {
  const folder = temporaryFolder()
  const input = brotliDecompressSync(readFileSync(fixtureOf(version, 'data.tar.br')))
  execFileSync('tar', ['x', '-C', folder], { input })
  return folder
}

export async function expectOwnChecksToPass(root, tests) {
  expect(await shell(root, tool('tsc'))).toBe('')
  expect(await shell(root, 'node node_modules/portico/bin/portico.js check')).toBe('')
  expect(await shell(root, `${tool('vitest')} run --maxWorkers 1 --no-isolate`)).toMatch(
    new RegExp(`Tests +${tests} passed \\(${tests}\\)`),
  )
}
