import { existsSync } from 'node:fs'
import { join, posix, relative, sep } from 'node:path'
import pluralize from 'pluralize'
import { Definition } from '../../models/definition.ts'
import { schemaFiles } from '../../portal/site-schema.ts'
import { importModule } from '../../shared/files/import-module.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { wordsOf } from '../../shared/words.ts'

/** What a new model and its table need in order to refer to one that the site has. */
export interface Reference {
  model: string
  modelImport: string
  table: string
  tableImport: string
  builder: string
  config?: string
}

const BUILDERS: [sqlType: RegExp, builder: string][] = [
  [/^(integer|serial|smallint|smallserial)$/, 'integer'],
  [/^big/, 'bigint'],
  [/^uuid$/, 'uuid'],
]

/** What `categories`, `Categories`, `category` and `admin/categories` may be called in `app/`. */
export function fileNamesFor(name: string): string[] {
  const file = wordsOf(name.replace(/^admin\//, '')).join('-')
  return [file, pluralize.plural(file)]
}

export async function findReference(root: string, name: string): Promise<Reference> {
  const names = fileNamesFor(name)
  const file = names.find((each) => existsSync(join(root, `app/${each}.ts`)))
  const exported = file ? await importModule(join(root, `app/${file}.ts`)) : {}
  for (const [model, value] of Object.entries(exported)) {
    const table = Definition.find(value)?.table
    for (const path of table ? schemaFiles(root) : []) {
      const [variable] =
        Object.entries(await importModule(path)).find(([, each]) => each === table) ?? []
      if (!variable || !table) continue
      const from = posix.relative('db/schema', relative(root, path).replaceAll(sep, '/'))
      const builder = BUILDERS.find(([type]) => type.test(table.id.getSQLType()))?.[1] ?? 'text'
      return {
        model,
        modelImport: `import { ${model} } from './${file}.ts'`,
        table: variable,
        tableImport: `import { ${variable} } from '${from.replace(/^(?!\.)/, './')}'`,
        builder,
        config: builder === 'bigint' ? `{ mode: '${table.id.dataType}' }` : undefined,
      }
    }
  }
  throw new SetupError(
    `"references:${name}" needs a model in app/${names[0]}.ts. Generate that one first.`,
  )
}
