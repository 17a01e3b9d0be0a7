import { type DrizzleSnapshotJSON, generateDrizzleJson, generateMigration } from 'drizzle-kit/api'
import { is } from 'drizzle-orm'
import { getTableConfig, PgSchema, PgTable } from 'drizzle-orm/pg-core'
import { SetupError } from '../../shared/setup-error.ts'
import { applyRenames, possibleRename, unionOf } from './renames.ts'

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

/** `renames` and `mayDrop` answer what drizzle-kit would ask in a terminal. */
export async function diffSnapshots(
  before: DrizzleSnapshotJSON,
  after: DrizzleSnapshotJSON,
  { renames = [], mayDrop = false }: { renames?: string[]; mayDrop?: boolean } = {},
): Promise<string[]> {
  const { renamed, statements } = applyRenames(before, after, renames)
  const doubt = possibleRename(renamed, after)
  if (doubt && mayDrop) {
    const union = unionOf(renamed, after)
    return [...statements, ...(await diff(renamed, union)), ...(await diff(union, after))]
  }
  if (doubt && !(process.stdin.isTTY && process.stdout.isTTY)) {
    const { gone, come, canBeRenamed } = doubt
    const keep = canBeRenamed
      ? `add --rename ${gone}=${come}`
      : 'run this in a terminal to be asked'
    throw new SetupError(
      `"${gone}" is gone and "${come}" is new, which may be a rename. To keep its data, ${keep}. To delete it, add --drop.`,
    )
  }
  return [...statements, ...(await diff(renamed, after))]
}

function diff(before: DrizzleSnapshotJSON, after: DrizzleSnapshotJSON): Promise<string[]> {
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
