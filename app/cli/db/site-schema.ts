import { join } from 'node:path'
import { importModule } from '../../runtime/import-module.ts'
import { listFiles } from '../../runtime/list-files.ts'

const SCHEMA_FILE = /^schema(\/.*)?(?<!\.test|\.spec|\.d)\.[jt]s$/

/** What each of the site's Drizzle schema files exports. */
export function importSchema(root: string): Promise<Record<string, unknown>[]> {
  const files = listFiles(join(root, 'db')).filter((name) => SCHEMA_FILE.test(name))
  return Promise.all(files.map((name) => importModule(join(root, 'db', name))))
}
