import { join } from 'node:path'
import { createDrizzle } from '../../db/drizzle.ts'
import type { Storage } from '../../db/storage.ts'
import { importModule } from '../shared/files/import-module.ts'
import { listFiles } from '../shared/files/list-files.ts'
import type { Log } from '../shared/log.ts'

const SCHEMA_FILE = /^schema(\/.*)?(?<!\.test|\.spec|\.d)\.[jt]s$/

export function schemaFiles(root: string): string[] {
  const names = listFiles(join(root, 'db')).filter((name) => SCHEMA_FILE.test(name))
  return names.map((name) => join(root, 'db', name))
}

/** What each of the site's Drizzle schema files exports. */
export function importSchema(root: string): Promise<Record<string, unknown>[]> {
  return Promise.all(schemaFiles(root).map(importModule))
}

/** Gives `db.query` the site's tables. A site that does not use it runs without. */
export async function withSiteSchema(storage: Storage, root: string, log: Log): Promise<Storage> {
  try {
    const exported = Object.assign({}, ...(await importSchema(root)))
    return { ...storage, db: createDrizzle(storage.transactions, exported) }
  } catch (error) {
    log.warn({ error }, "The site's schema cannot be loaded, so db.query has none of its tables")
    return storage
  }
}
