import { join } from 'node:path'
import { listFiles } from '../files/list-files.ts'
import { packageRoot } from '../files/package-root.ts'
import { didYouMean, SetupError } from '../setup-error.ts'

/** Names with this prefix always mean the built-in, so that a site's template can wrap it. */
const BUILT_IN_PREFIX = 'portico/'

/** Finds a template's file: the site's if it has one of that name, else the built-in. */
export class TemplateFiles {
  #paths: Map<string, string>

  constructor(
    private readonly siteFolder: string,
    /** Whether files may come and change while the site runs. */
    readonly isLive: boolean,
  ) {
    this.#paths = this.#scan()
  }

  get names(): string[] {
    return [...this.#paths.keys()].filter((name) => !name.startsWith(BUILT_IN_PREFIX))
  }

  find(file: string): string | undefined {
    if (this.isLive) this.#paths = this.#scan()
    return this.#paths.get(file)
  }

  require(file: string): string {
    const path = this.find(file)
    if (path) return path
    throw new SetupError(
      `There is no template "${file}".${didYouMean(file, this.names)} Create ${join(this.siteFolder, file)}, or correct the name.`,
    )
  }

  #scan(): Map<string, string> {
    const paths = new Map<string, string>()
    const builtInFolder = join(packageRoot, 'templates')
    for (const file of listFiles(builtInFolder)) {
      paths.set(file, join(builtInFolder, file))
      paths.set(BUILT_IN_PREFIX + file, join(builtInFolder, file))
    }
    for (const file of listFiles(this.siteFolder)) {
      if (!file.startsWith(BUILT_IN_PREFIX)) paths.set(file, join(this.siteFolder, file))
    }
    return paths
  }
}
