import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createEmbeddedFolder } from '../../db/empty-database.ts'
import { findPostgres, NO_POSTGRES, startPostgres } from './postgres.ts'

const NOT_DURABLE = ['fsync=off', 'full_page_writes=off', 'synchronous_commit=off']

/** Makes what all projects share: one PostgreSQL, and an embedded database to copy. */
export default async function setup(project) {
  if (!project.isRootProject()) return
  const holder = mkdtempSync(join(tmpdir(), 'portico-empty-'))
  createEmbeddedFolder(join(holder, 'db'))
  const server = (await findPostgres()) && (await startPostgres({ settings: NOT_DURABLE }))
  if (!server) console.warn(`${NO_POSTGRES} Until then, these tests use the embedded database.`)
  project.provide('postgresUrl', server?.url ?? '')
  project.provide('emptyFolder', join(holder, 'db'))
  return async () => {
    await server?.remove()
    rmSync(holder, { recursive: true })
  }
}
