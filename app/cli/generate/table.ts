import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { importModule } from '../../shared/files/import-module.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { diffSnapshots, snapshotOf } from '../db/drizzle-kit.ts'
import { lastSnapshot, migrationFiles } from '../db/snapshots.ts'
import { type NewFiles, refuseExisting, writeNewFiles } from '../new-files.ts'
import { camelCase } from './names.ts'

/** PostgreSQL cuts names at 63 characters, and the index and the key add to this one. */
const LONGEST_NAME = 40

// Words that JavaScript keeps, and names that the stubs use themselves.
const TAKEN_VARIABLES =
  `action first leaver list mara refused second stored tom and arguments await boolean break case catch class const continue date db debugger
  default delete desc do else enum eq eval expect export extends false finally for form function group id if
  implements import in index instanceof integer interface jsonb let members model new null numeric optional package page pages paging portal
  private protected public return row rows static super switch table teams test text this throw timestamp true try
  typeof user users values var void while with yield z`.split(/\s+/)

export function tableVariable(name: string): string {
  const variable = camelCase(name)
  return TAKEN_VARIABLES.includes(variable) ? `${variable}Table` : variable
}

export function checkTableName(name: string): void {
  if (name.length > LONGEST_NAME)
    throw new SetupError(
      `"${name}" is too long for a table. Use at most ${LONGEST_NAME} characters.`,
    )
}

/** Writes a table's schema file, its migration and the files that go with them, or else nothing. */
export async function writeTable(
  root: string,
  table: { name: string; path: string; source: string },
  others: NewFiles,
): Promise<void> {
  const { name, path, source } = table
  refuseExisting(root, [path, ...Object.keys(others)])
  const before = await lastSnapshot(root)
  if (`public.${name}` in before.tables)
    throw new SetupError(`The site has a table "${name}" already. Choose another name.`)
  writeNewFiles(root, { [path]: source })
  try {
    // The migration holds this table alone, whatever else in the schema has changed meanwhile.
    const { tables } = snapshotOf([await importModule(join(root, path))])
    const after = { ...before, tables: { ...before.tables, ...tables } }
    writeNewFiles(root, {
      ...(await migrationFiles(root, name, await diffSnapshots(before, after), after)),
      ...others,
    })
  } catch (error) {
    rmSync(join(root, path))
    throw error
  }
}
