import { posix } from 'node:path'
import pluralize from 'pluralize'
import { actionsOf } from '../../pages/plan.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { labelOf, wordsOf } from '../../shared/words.ts'
import { readFiles, type SiteFlags } from '../site.ts'
import { renderStub } from '../stubs.ts'
import { type ModelColumn, parseModelColumns } from './model-columns.ts'
import { checkActionName, pascalCase } from './names.ts'
import { fileNamesFor, findReference, type Reference } from './references.ts'
import { checkTableName, tableVariable, writeTable } from './table.ts'
import { tellWhere } from './tell-where.ts'

const MOST_LISTED = 5

type Sharing = 'owner' | 'team' | 'shared' | 'admin'

interface Names {
  fileName: string
  table: string
  Model: string
}

export async function generateModel(
  name: string,
  specs: string[],
  flags: SiteFlags & { shared?: boolean; team?: boolean },
): Promise<void> {
  const setup = await readFiles(flags)
  await checkActionName(name, setup)
  const sharing = sharingOf(name, flags)
  if (sharing === 'team' && !setup.config.teams)
    throw new SetupError('--team needs teams. Add teams: true to app/config.ts.')
  const subject = name.replace(/^admin\//, '')
  checkTableName(subject)
  const tableName = wordsOf(subject).join('_')
  const names = {
    fileName: wordsOf(subject).join('-'),
    table: tableVariable(subject),
    Model: pascalCase(subject).replace(/^(Model|Date|Object)$/, '$&Rows'),
  }
  const columns: (ModelColumn & Partial<Reference>)[] = []
  for (const column of parseModelColumns(specs, sharing === 'team' ? ['teamId'] : []))
    columns.push({ ...column, ...(await relationOf(column, setup.root, names, sharing)) })

  const data = {
    ...names,
    name,
    tableName,
    sharing,
    columns,
    listed: columns.filter(({ isListed = true }) => isListed).slice(0, MOST_LISTED),
    one: pluralize.singular(labelOf(tableName)).toLowerCase(),
    menu: pluralize.plural(labelOf(tableName)),
    up: posix.relative(posix.dirname(`actions/${name}`), '.'),
    sorted: (list: unknown[]) => [...new Set(list.filter(Boolean))].sort(byName),
  }
  const render = (stub: string): string => renderStub(`model/${stub}.ts`, data)
  await writeTable(
    setup.root,
    { name: tableName, path: `db/schema/${names.fileName}.ts`, source: render('schema') },
    {
      [`app/${names.fileName}.ts`]: render('model'),
      [`actions/${name}.ts`]: render('pages'),
      [`actions/${name}.test.ts`]: render('test'),
    },
  )
  tellWhere(setup, actionsOf(name))
}

function sharingOf(name: string, { shared, team }: { shared?: boolean; team?: boolean }): Sharing {
  const isAdmin = name.startsWith('admin/')
  if (team && (shared || isAdmin))
    throw new SetupError("Rows are either shared, as they always are under admin/, or a team's.")
  return isAdmin ? 'admin' : team ? 'team' : shared ? 'shared' : 'owner'
}

async function relationOf(
  { type, argument }: ModelColumn,
  root: string,
  own: Names,
  sharing: Sharing,
): Promise<Partial<ModelColumn & Reference>> {
  // A team's row offers that team's members by itself.
  if (type === 'user') return { field: sharing === 'team' ? '' : 'among: members' }
  if (type !== 'references') return {}
  const references = (id: string): string => `.references(${id}, { onDelete: 'set null' })`
  // TypeScript cannot infer a type that refers to itself.
  if (fileNamesFor(argument).includes(own.fileName))
    return {
      suffix: references(`(): AnyPgColumn => ${own.table}.id`),
      field: `from: (): Model => ${own.Model}`,
    }
  const other = await findReference(root, argument)
  return { ...other, suffix: references(`() => ${other.table}.id`), field: `from: ${other.model}` }
}

function byName(a: unknown, b: unknown): number {
  return String(a).replace('type ', '').localeCompare(String(b).replace('type ', ''), 'en')
}
