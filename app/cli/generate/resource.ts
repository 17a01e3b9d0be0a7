import { posix } from 'node:path'
import pluralize from 'pluralize'
import { sentenceCase, wordsOf } from '../../shared/words.ts'
import { readFiles, type SiteFlags } from '../site.ts'
import { renderStub } from '../stubs.ts'
import { parseColumns } from './columns.ts'
import { checkActionName, pascalCase } from './names.ts'
import { checkTableName, tableVariable, writeTable } from './table.ts'
import { tellWhere } from './tell-where.ts'

export async function generateResource(
  name: string,
  specs: string[],
  flags: SiteFlags & { shared?: boolean },
): Promise<void> {
  const setup = await readFiles(flags)
  await checkActionName(name, setup)
  checkTableName(name)
  const data = describeResource(name, specs, flags.shared ?? false)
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
  const render = (path: string, stub: string): string =>
    renderStub(`resource/${stub}`, { ...data, up: posix.relative(posix.dirname(path), '.') })
  await writeTable(
    setup.root,
    { name: data.tableName, path: schemaPath, source: render(schemaPath, 'schema.ts') },
    Object.fromEntries(Object.entries(stubs).map(([path, stub]) => [path, render(path, stub)])),
  )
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
  return {
    name,
    fileName: wordsOf(name).join('-'),
    tableName: wordsOf(name).join('_'),
    table: tableVariable(name),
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
