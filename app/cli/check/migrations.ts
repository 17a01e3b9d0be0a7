import { join } from 'node:path'
import { readText } from '../../../db/files/read-text.ts'
import { migrationNames } from '../../../db/migration-files.ts'
import { importSchema, schemaFiles } from '../../portal/site-schema.ts'
import type { Place } from '../../shared/files/place.ts'
import { diffSnapshots, snapshotOf } from '../db/drizzle-kit.ts'
import { lastSnapshot, snapshotPaths } from '../db/snapshots.ts'
import { errorAt, lineAt, type Problem } from './problem.ts'

/** Finds what `db generate` would write. */
export async function checkMigrations(root: string): Promise<Problem[]> {
  const paths = schemaFiles(root)
  if (paths.length === 0) return []
  const after = snapshotOf(await importSchema(root))
  const statements = await diffSnapshots(await lastSnapshot(root), after, { mayDrop: true })

  const generated = await snapshotPaths(root)
  const folder = join(root, 'db/migrations')
  const byHand = (await migrationNames(folder))
    .filter((name) => !generated.includes(join(folder, 'meta', name.replace(/sql$/, 'json'))))
    .flatMap((name) => wordsIn(readText(join(folder, name))))
  // A migration that was written by hand has no snapshot, and may well have made the change.
  const missing = statements.filter((statement) =>
    subjectsOf(statement)
      .flatMap(wordsIn)
      .some((word) => !byHand.includes(word)),
  )
  const sources = paths.map((path) => ({ path, source: readText(path) }))
  const problems = missing.map((statement) => {
    const change = statement.trim().replace(/\s*\(?\n.*|;$/s, '')
    const text = `The schema has a change that no migration makes: ${change}. Run "npx portico db generate".`
    return errorAt(placeFor(subjectsOf(statement), sources), text)
  })
  // A new table's keys and indexes are at its own line.
  return problems.filter(
    ({ path, line }, at) =>
      problems.findIndex((each) => each.path === path && each.line === line) === at,
  )
}

function placeFor(
  [table = '', column = table]: string[],
  sources: { path: string; source: string }[],
): Place {
  const { path = '', source = '' } =
    sources.find((each) => offsetOf(table, each.source) >= 0) ?? sources[0] ?? {}
  const start = Math.max(offsetOf(table, source), 0)
  return { path, line: lineAt(source, start + Math.max(offsetOf(column, source.slice(start)), 0)) }
}

function wordsIn(sql: string): string[] {
  return (
    sql
      .replace(/--.*|\/\*[\s\S]*?\*\//g, '')
      .toLowerCase()
      .match(/[\p{L}\p{N}_]+/gu) ?? []
  )
}

/** The table or type that a statement changes, and then any column. Keys and indexes go by their table. */
function subjectsOf(statement: string): string[] {
  const names = statement.matchAll(
    /(?:TABLE|TYPE|VIEW|SEQUENCE|ON|COLUMN) (?:"[^"]+"\.)?"([^"]+)"/g,
  )
  return [...names].map(([, name = '']) => name)
}

function offsetOf(name: string, source: string): number {
  return Math.max(...[`'${name}'`, `"${name}"`, ` ${name}:`].map((each) => source.indexOf(each)))
}
