import { once } from 'node:events'
import { relative } from 'node:path'
import { type FSWatcher, watch } from 'chokidar'

const IGNORED = /(^|[/\\])(node_modules|\.(?!env$)[^/\\]+)([/\\]|$)|\.(test|spec)\.\w+$/

/** Reports each file of the site that comes, changes or goes, by its path from the root. */
export async function watchSite(
  root: string,
  dataFolder: string,
  onChange: (path: string) => void,
): Promise<FSWatcher> {
  const ignored = (path: string): boolean =>
    path === dataFolder || IGNORED.test(relative(root, path))
  const watcher = watch(root, { ignored, ignoreInitial: true, ignorePermissionErrors: true })
  watcher.on('all', (_event, path) => onChange(relative(root, path)))
  await once(watcher, 'ready')
  return watcher
}
