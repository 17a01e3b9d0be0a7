import { once } from 'node:events'
import { relative } from 'node:path'
import { watch } from 'chokidar'

const IGNORED = /(^|[/\\])(node_modules|\.(?!env$)[^/\\]+)([/\\]|$)|\.(test|spec)\.\w+$/
// Templates and static files are read afresh for each request, and a site may write data files.
const READ_AT_START =
  /^(?!public[/\\]).*\.([cm]?[jt]s|sql|env)$|^((app|actions|controls|languages)[/\\].*|package|tsconfig)\.json$/

interface Listener {
  /** A file has come, changed or gone. `path` is from the site's folder. */
  onChange(path: string, isLoaded: boolean): void
  onError(error: unknown): void
}

export interface SiteWatcher {
  /** Counts a file as loaded, whatever its kind and wherever it is. */
  addImport(path: string): void
  close(): Promise<void>
}

export async function watchSite(
  root: string,
  dataFolder: string,
  { onChange, onError }: Listener,
): Promise<SiteWatcher> {
  const imported = new Set<string>()
  const isIgnored = (path: string): boolean =>
    path === dataFolder || IGNORED.test(relative(root, path))
  const options = { ignoreInitial: true, ignorePermissionErrors: true }
  const inside = watch(root, { ...options, ignored: isIgnored })
  const elsewhere = watch([], options)
  for (const watcher of [inside, elsewhere]) {
    watcher.on('error', onError).on('all', (_event, path) => {
      const name = relative(root, path)
      onChange(name, imported.has(path) || READ_AT_START.test(name))
    })
  }
  await once(inside, 'ready')
  return {
    addImport(path) {
      if (!imported.has(path) && isIgnored(path)) elsewhere.add(path)
      imported.add(path)
    },
    close: () => inside.close().then(() => elsewhere.close()),
  }
}
