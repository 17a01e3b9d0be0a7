import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createEmbeddedFolder } from '../../db/empty-database.ts'
import { startPostgres } from './postgres.ts'

const NOT_DURABLE = ['fsync=off', 'full_page_writes=off', 'synchronous_commit=off']

/** Makes what all projects share: one PostgreSQL, and an embedded database to copy. */
export default async function setup(project) {
  if (!project.isRootProject()) return
  const holder = mkdtempSync(join(tmpdir(), 'portico-empty-'))
  const [server] = await Promise.all([
    startPostgres({ settings: NOT_DURABLE }),
    createEmbeddedFolder(join(holder, 'db')),
  ])
  project.provide('postgresUrl', server.url)
  project.provide('emptyFolder', join(holder, 'db'))
  return async () => {
    await server.remove()
    rmSync(holder, { recursive: true })
  }
}
