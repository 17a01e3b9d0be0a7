import { type DrizzleSnapshotJSON, generateDrizzleJson, generateMigration } from 'drizzle-kit/api'
import { is } from 'drizzle-orm'
import { getTableConfig, PgSchema, PgTable } from 'drizzle-orm/pg-core'
import { SetupError } from '../../shared/setup-error.ts'

/** The site's part of what its schema files export. The framework's tables are never in it. */
export function snapshotOf(modules: Record<string, unknown>[]): DrizzleSnapshotJSON {
  const isFrameworks = (value: unknown): boolean =>
    (is(value, PgTable) && getTableConfig(value).schema === 'portico') ||
    (is(value, PgSchema) && value.schemaName === 'portico')
  const exported = new Set(modules.flatMap((module) => Object.values(module)))
  const sites = [...exported].filter((value) => !isFrameworks(value))
  try {
    return generateDrizzleJson(Object.fromEntries(sites.entries()))
  } catch (cause) {
    const problem = cause instanceof Error ? cause.message : String(cause)
    throw new Error(
      `drizzle-kit cannot read the schema: ${problem}. "npm run typecheck" may show why.`,
      { cause },
    )
  }
}

export async function diffSnapshots(
  before: DrizzleSnapshotJSON,
  after: DrizzleSnapshotJSON,
): Promise<string[]> {
  const doubt =
    process.stdin.isTTY && process.stdout.isTTY ? undefined : possibleRename(before, after)
  if (doubt) {
    throw new SetupError(
      `${doubt}, which may be a rename. Run this in a terminal to be asked, or add and remove in two migrations.`,
    )
  }
  return generateMigration(before, after).catch((error: unknown) => {
    throw new SetupError(`drizzle-kit cannot write this change: ${adviceOn(error)}`, {
      cause: error,
    })
  })
}

function adviceOn(error: unknown): string {
  const { name, message } = error instanceof Error ? error : new Error(String(error))
  if (message.includes('BigInt')) return 'a default is a BigInt. Write it as sql`0` instead.'
  if (name !== 'ZodError') return `${message}. Write the migration by hand.`
  const where = /"path": \[(.*?)\]/s.exec(message)?.[1]?.replace(/[\s"]/g, '').replaceAll(',', '.')
  return `it does not understand ${where}. Correct that in db/schema, or take db/migrations/meta back from version control.`
}

/** drizzle-kit asks about each of these, and without a terminal nobody could answer. */
function possibleRename(
  before: DrizzleSnapshotJSON,
  after: DrizzleSnapshotJSON,
): string | undefined {
  const kinds = ['tables', 'enums', 'schemas', 'sequences', 'views', 'roles', 'policies'] as const
  const pairs: [object, object][] = [
    ...kinds.map((kind): [object, object] => [before[kind] ?? {}, after[kind] ?? {}]),
    ...Object.keys(before.tables).map((name): [object, object] => [
      before.tables[name]?.columns ?? {},
      after.tables[name]?.columns ?? {},
    ]),
  ]
  for (const [old, current] of pairs) {
    const gone = Object.keys(old).find((name) => !(name in current))
    const come = Object.keys(current).find((name) => !(name in old))
    if (gone && come) return `"${gone}" is gone and "${come}" is new`
  }
  return undefined
}
