import { hash } from 'node:crypto'
import { readFileSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { packageRoot } from '../../shared/files/package-root.ts'
import type { SiteUrl } from '../../shared/site-url.ts'

/** Reading a video would hold up every request, so a larger file goes by its size and time. */
const MAX_HASHED_BYTES = 8 * 1024 * 1024

/** The file in the site's `public/`, else the built-in one. Dot files are never found. */
export function findStaticFile(root: string, name: string): string | undefined {
  if (name === 'portico/webauthn.js') return webAuthnLibrary()
  const segments = name.replace(/^\.well-known\//, '').split('/')
  if (segments.some((segment) => /^$|^\.|[\\:\0]/.test(segment))) return undefined
  return [root, packageRoot].map((folder) => join(folder, 'public', name)).find(isFile)
}

/** Gives static files addresses that change with their content, so that browsers can keep them. */
export class StaticFiles {
  readonly #addresses = new Map<string, string>()

  constructor(
    private readonly root: string,
    private readonly siteUrl: SiteUrl,
    private readonly isLive: boolean,
  ) {}

  addressOf(name: string): string {
    const known = this.#addresses.get(name)
    if (known) return known
    const file = this.isLive ? undefined : findStaticFile(this.root, name.replace(/^\/+/, ''))
    if (!file) return this.siteUrl.asset(name)
    const address = `${this.siteUrl.asset(name)}?v=${versionOf(file)}`
    this.#addresses.set(name, address)
    return address
  }
}

function versionOf(file: string): string {
  const { size, mtimeMs } = statSync(file)
  const content = size > MAX_HASHED_BYTES ? `${size}-${mtimeMs}` : readFileSync(file)
  return hash('sha256', content).slice(0, 10)
}

function webAuthnLibrary(): string {
  const entry = createRequire(import.meta.url).resolve('@simplewebauthn/browser')
  return join(entry, '../../dist/bundle/index.umd.min.js')
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false
  } catch {
    // A name that is too long, or that leads through a file.
    return false
  }
}
