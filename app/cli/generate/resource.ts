import { rmSync } from 'node:fs'
import { join, posix } from 'node:path'
import pluralize from 'pluralize'
import { importModule } from '../../shared/files/import-module.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { sentenceCase, wordsOf } from '../../shared/words.ts'
import { diffSnapshots, snapshotOf } from '../db/drizzle-kit.ts'
import { lastSnapshot, migrationFiles } from '../db/snapshots.ts'
import { refuseExisting, writeNewFiles } from '../new-files.ts'
import { readFiles, type SiteFlags } from '../site.ts'
import { renderStub } from '../stubs.ts'
import { parseColumns } from './columns.ts'
import { camelCase, checkActionName, pascalCase } from './names.ts'
import { tellWhere } from './tell-where.ts'

/** PostgreSQL cuts names at 63 characters, and the index and the key add to this one. */
const LONGEST_NAME = 40

// Words that JavaScript keeps, and names that the stubs use themselves.
const TAKEN_VARIABLES =
  `action first leaver list mara refused second stored tom and arguments await boolean break case catch class const continue date db debugger
  default delete desc do else enum eq eval expect export extends false finally for form function id if
  implements import in index instanceof integer interface let new null optional package page paging portal
  private protected public return row rows static super switch table test text this throw timestamp true try
  typeof user users values var void while with yield z`.split(/\s+/)

export async function generateResource(
  name: string,
  specs: string[],
  flags: SiteFlags & { shared?: boolean },
): Promise<void> {
  const setup = await readFiles(flags)
  await checkActionName(name, setup)
  if (name.length > LONGEST_NAME)
    throw new SetupError(
      `"${name}" is too long for a table. Use at most ${LONGEST_NAME} characters.`,
    )
  const data = describeResource(name, specs, flags.shared ?? false)
  const { root } = setup
  const templates = setup.config.templates.folder
  const schemaPath = `db/schema/${data.fileName}.ts`
  const stubs = {
    [`app/${data.fileName}.ts`]: 'find.ts',
    [`actions/${name}.ts`]: 'list-script.ts',
    [`actions/${name}/edit.ts`]: 'edit-script.ts',
    [`actions/${name}/delete.ts`]: 'delete-script.ts',
    [`controls/${name}/edit.ts`]: 'edit-control.ts',
    [`controls/${name}/delete.ts`]: 'delete-control.ts',
    [`${templates}/${name}.html`]: 'list.html',
    [`${templates}/${name}/edit.html`]: 'edit.html',
    [`${templates}/${name}/delete.html`]: 'delete.html',
    [`actions/${name}.test.ts`]: 'test.ts',
  }
  refuseExisting(root, [schemaPath, ...Object.keys(stubs)])
  const before = await lastSnapshot(root)
  if (`public.${data.tableName}` in before.tables) {
    throw new SetupError(`The site has a table "${data.tableName}" already. Choose another name.`)
  }

  const render = (path: string, stub: string): string =>
    renderStub(`resource/${stub}`, { ...data, up: posix.relative(posix.dirname(path), '.') })
  writeNewFiles(root, { [schemaPath]: render(schemaPath, 'schema.ts') })
  try {
    // The migration holds this table alone, whatever else in the schema has changed meanwhile.
    const { tables } = snapshotOf([await importModule(join(root, schemaPath))])
    const after = { ...before, tables: { ...before.tables, ...tables } }
    writeNewFiles(root, {
      ...(await migrationFiles(root, data.tableName, await diffSnapshots(before, after), after)),
      ...Object.fromEntries(
        Object.entries(stubs).map(([path, stub]) => [path, render(path, stub)]),
      ),
    })
  } catch (error) {
    rmSync(join(root, schemaPath))
    throw error
  }
  tellWhere(setup, [name, `${name}/edit`, `${name}/delete`])
}

function describeResource(
  name: string,
  specs: string[],
  isAskedShared: boolean,
): { fileName: string; tableName: string } & Record<string, unknown> {
  const words = wordsOf(name.replace(/.*\//, '')).join(' ')
  const one = pluralize.singular(words)
  const isAdmin = name.startsWith('admin/')
  const isShared = isAskedShared || isAdmin
  const variable = camelCase(name)
  return {
    name,
    fileName: wordsOf(name).join('-'),
    tableName: wordsOf(name).join('_'),
    table: TAKEN_VARIABLES.includes(variable) ? `${variable}Table` : variable,
    one,
    many: pluralize.plural(words),
    One: pascalCase(one),
    className: pascalCase(name),
    sentenceCase,
    columns: parseColumns(specs),
    isAdmin,
    isShared,
    find: `find${isShared ? '' : 'Own'}${pascalCase(one)}`,
  }
}
