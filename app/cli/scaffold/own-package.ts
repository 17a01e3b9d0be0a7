import { createHash } from 'node:crypto'
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { packageRoot } from '../../shared/files/package-root.ts'
import { npm } from './npm.ts'

type Ranges = Record<string, string>

interface Manifest {
  version: string
  files: string[]
  dependencies: Ranges
  peerDependencies: Ranges
  devDependencies: Ranges
}

export const manifest: Manifest = JSON.parse(
  readFileSync(join(packageRoot, 'package.json'), 'utf8'),
)

/** What a site must have in the same version as Portico, so that npm installs one copy of it. */
export const sharedDependencies: Ranges = {
  ...manifest.peerDependencies,
  zod: manifest.dependencies.zod ?? '*',
}

/** This very copy of Portico as a tarball, and its place in a site. */
export function packSelf(): { path: string; bytes: Buffer } {
  const stage = mkdtempSync(join(tmpdir(), 'portico-pack-'))
  try {
    const folders = manifest.files.filter((entry) => !entry.startsWith('!'))
    const filter = (path: string): boolean => !basename(path).startsWith('.')
    for (const entry of [...folders, 'README.md', 'LICENSE']) {
      cpSync(join(packageRoot, entry), join(stage, entry), { recursive: true, filter })
    }
    // Without its scripts: packing runs `prepare`, and an installed copy has no compiler.
    writeFileSync(
      join(stage, 'package.json'),
      JSON.stringify({ ...manifest, scripts: undefined }, null, 2),
    )
    npm(stage, ['pack'], 'Pass --from with a tarball of Portico.')
    const bytes = readFileSync(join(stage, `portico-${manifest.version}.tgz`))
    // npm takes a tarball of a name that it has seen for the one that it has seen.
    const digest = createHash('sha256').update(bytes).digest('hex').slice(0, 8)
    return { path: `vendor/portico-${manifest.version}-${digest}.tgz`, bytes }
  } finally {
    rmSync(stage, { recursive: true, force: true })
  }
}
