// Describes everything that a site can rest on, as text that changes when it does.
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { z } from 'zod'
import { repository } from './sites.ts'

const read = (path) => readFileSync(join(repository, path), 'utf8')
const filesIn = (folder) =>
  readdirSync(join(repository, folder), { recursive: true })
    .filter((name) => /\.\w+$/.test(name))
    .sort()
const matches = (text, pattern) =>
  [...new Set([...text.matchAll(pattern)].map(([, found]) => found))].sort()

const DECLARES =
  /^(?:export )?(?:default |declare |abstract )*(?:class|interface|type|function|const) (\w+)/
const NOT_FOR_SITES = /^ {4}(#private;|private .*|constructor\([^;]*?(\{[^}]*\}[^;]*?)*\);)\n/gm

/** A declaration file's own declarations, and where its other names come from. */
function parseDeclarations(path) {
  const text = read(path)
    .replace(/^\s*\/\*\*[\s\S]*?\*\/\n/gm, '')
    .replace(NOT_FOR_SITES, '')
  const [own, imported] = [new Map(), new Map()]
  for (const statement of text.split(/\n(?=[a-z])/)) {
    const [, names, from] =
      /^(?:import|export) (?:type )?\{(.*)\} from '(\..*)\.ts'/.exec(statement) ?? []
    for (const [, original, name] of names?.matchAll(/(?:(\w+) as )?(\w+)(?=,| $)/g) ?? [])
      imported.set(name, [`${join(dirname(path), from)}.d.ts`, original ?? name])
    const name = DECLARES.exec(statement)?.[1]
    const declaration = statement.replace(/^(export |declare )+/, '').trim()
    // Overloads, and a type with a value of its name, are several statements.
    if (name) own.set(name, own.has(name) ? `${own.get(name)}\n${declaration}` : declaration)
  }
  return { own, imported }
}

/** These names' declarations, and those of every type that they mention. */
function declarationsFrom(roots) {
  const seen = new Map()
  const visit = (path, name) => {
    const { own, imported } = parseDeclarations(path)
    if (imported.has(name)) return visit(...imported.get(name))
    const text = own.get(name)
    // What a schema gives is listed under Settings, and a scope is no site's business.
    if (
      !text ||
      seen.has(`${name} ${path}`) ||
      /^const (\w+Settings|fieldSchema)\b|^\w+ \w+Scope\b/.test(text)
    )
      return
    // Of a table, only its columns: Drizzle spells each out in twenty lines.
    const isTable = text.includes('PgTableWithColumns')
    seen.set(
      `${name} ${path}`,
      isTable ? `table ${name}: ${matches(text, /^ {8}(\w+): /gm).join(', ')}` : text,
    )
    if (!isTable)
      for (const word of matches(text, /\b([A-Z]\w*|(?<=typeof )\w+)\b/g)) visit(path, word)
  }
  for (const [path, name] of roots) visit(path, name)
  return [...new Set(seen.values())].sort((a, b) =>
    (DECLARES.exec(a)?.[1] ?? a).localeCompare(DECLARES.exec(b)?.[1] ?? b, 'en'),
  )
}

/** A line for each key of a JSON Schema, with what it takes. */
function settingsIn(schema, path = '') {
  const { properties, additionalProperties, items, required = [] } = schema
  const variants = schema.anyOf ?? schema.oneOf
  if (variants) return [...new Set(variants.flatMap((each) => settingsIn(each, path)))]
  if (items) return settingsIn(items, `${path}[]`)
  if (additionalProperties) return settingsIn(additionalProperties, `${path}.*`)
  if (!properties) {
    const choices = schema.enum ?? ('const' in schema && [schema.const])
    return [`${path}: ${choices ? choices.join(' | ') : (schema.type ?? 'code')}`]
  }
  return Object.entries(properties).flatMap(([key, each]) =>
    settingsIn(each, `${path && `${path}.`}${key}${required.includes(key) ? '!' : ''}`),
  )
}

function commandsOf(command, prefix = '') {
  const usage = command.registeredArguments.map((each) =>
    each.required ? `<${each.name()}>` : `[${each.name()}]`,
  )
  const line = [
    prefix + command.name(),
    ...usage,
    ...command.options.map(({ flags }) => `[${flags}]`),
  ].join(' ')
  if (command.commands.length === 0) return [line]
  return command.commands.flatMap((each) => commandsOf(each, `${prefix}${command.name()} `))
}

function builtInsIn(folder) {
  return filesIn(`dist/${folder}`)
    .filter((file) => file.endsWith('.d.ts'))
    .map((file) => {
      const name = `${folder}/${file.slice(0, -5)}`
      const statics = matches(read(`${name}.ts`), /^ {2}static (.*)$/gm)
      const methods = matches(
        read(`dist/${folder}/${file}`),
        /^ {4}(?:protected )?(\w+)\(/gm,
      ).filter((each) => each !== 'launch')
      return [name, ...statics, ...methods.map((each) => `${each}()`)].join('; ')
    })
}

export async function describePublicApi() {
  const { createProgram } = await import('../../app/cli/program.ts')
  const { checkConfig } = await import('../../app/portal/check-config.ts')
  const { settingsSchema } = await import('../../app/settings.ts')
  const entries = {
    portico: 'dist/app/index.d.ts',
    'portico/testing': 'dist/app/testing/index.d.ts',
  }
  const exportsOf = (path) => [...parseDeclarations(path).imported.keys()].sort()
  const dataOf = (file) => matches(read(`templates/${file}`), /\bit\.(\w+)/g)
  const sections = {
    Exports: Object.entries(entries).map(
      ([name, path]) => `${name}: ${exportsOf(path).join(', ')}`,
    ),
    Types: declarationsFrom([
      ...Object.values(entries).flatMap((path) => exportsOf(path).map((name) => [path, name])),
      ['dist/app/web/page/helper-types.d.ts', 'PageHelpers'],
      ['dist/app/mail/composer.d.ts', 'MailHelpers'],
      ['dist/app/api/hooks.d.ts', 'Hook'],
      ['dist/app/fields/verifiers.d.ts', 'Verifier'],
    ]),
    Settings: settingsIn(
      z.toJSONSchema(settingsSchema, { io: 'input', unrepresentable: 'any' }),
    ).sort(),
    'Config defaults': Object.entries(checkConfig({}))
      .map(([key, value]) => `${key}: ${JSON.stringify(value)}`)
      .sort(),
    Environment: matches(read('app/portal/environment.ts'), /read\('(\w+)'\)/g),
    Commands: commandsOf(createProgram()),
    'Built-in actions': ['actions', 'controls'].flatMap(builtInsIn),
    'Templates, and the data that they use': filesIn('templates').map((file) =>
      [file, ...dataOf(file)].join(' '),
    ),
    'Static files': filesIn('public'),
    'Audit events': matches(read('templates/partials/event-name.html'), /^ {2}'([\w.]+)':/gm),
  }
  return Object.entries(sections)
    .map(([title, lines]) => `# ${title}\n\n${lines.join('\n')}\n`)
    .join('\n')
}
