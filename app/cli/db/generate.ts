import { importSchema } from '../../portal/site-schema.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { wordsOf } from '../../shared/words.ts'
import { writeNewFiles } from '../new-files.ts'
import { type SiteFlags, siteRoot } from '../site.ts'
import { diffSnapshots, snapshotOf } from './drizzle-kit.ts'
import { forExistingRows } from './existing-rows.ts'
import { lastSnapshot, migrationFiles, snapshotPaths } from './snapshots.ts'

/** What drizzle-kit can get wrong. Trying a migration takes seconds, so a plain addition is not tried. */
const MAY_NOT_APPLY =
  /ALTER COLUMN|DROP|RENAME|ADD (CONSTRAINT \S+ )?PRIMARY|ADD COLUMN .*PRIMARY|DEFAULT '[{[]/

/** Writes the migration that takes a database to the site's Drizzle schema. The site's database is not opened. */
export async function generateMigration(
  title: string[],
  flags: SiteFlags & { rename?: string[]; drop?: boolean },
): Promise<void> {
  const root = siteRoot(flags)
  const modules = await importSchema(root)
  // Once the last schema file is gone, its tables are still to be dropped.
  if (modules.length === 0 && (await snapshotPaths(root)).length === 0) {
    throw new SetupError(
      'The site has no schema. Declare its tables in db/schema/*.ts or db/schema.ts.',
    )
  }
  const after = snapshotOf(modules)
  const before = await lastSnapshot(root)
  const changes = await diffSnapshots(before, after, { renames: flags.rename, mayDrop: flags.drop })
  if (changes.length === 0) return console.log('The schema has not changed.')
  const { statements, warnings } = forExistingRows(changes, before, after)

  const files = await migrationFiles(
    root,
    wordsOf(title.join(' ')).join('_') || 'changes',
    statements,
    after,
  )
  writeNewFiles(root, files)
  for (const warning of warnings) console.log(`warning: ${warning}`)
  if (!statements.some((statement) => MAY_NOT_APPLY.test(statement))) return
  const { failureOf } = await import('./try-migrations.ts')
  const failure = await failureOf(root, Object.keys(files))
  if (failure)
    console.log(
      `warning: the migration fails even on empty tables, so correct it by hand: ${failure}`,
    )
}
