import { createRequire } from 'node:module'
import { join, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { packageRoot } from '../../shared/files/package-root.ts'

const { cache } = createRequire(import.meta.url)

/** Tells once of each file that the site's code has loaded, other than a package's. */
export class Imports {
  readonly #seen = new Set<string>()

  constructor(private readonly onFile: (path: string) => void) {}

  readonly addUrl = (url: string): void => {
    if (url.startsWith('file:')) this.#add(fileURLToPath(url))
  }

  /** No hook hears of what `require` loads. */
  readonly addRequired = (): void => {
    for (const path of Object.keys(cache)) this.#add(path)
  }

  #add(path: string): void {
    if (this.#seen.has(path)) return
    this.#seen.add(path)
    const isPackages =
      path.includes(`${sep}node_modules${sep}`) || path.startsWith(join(packageRoot, 'dist', sep))
    if (!isPackages) this.onFile(path)
  }
}
