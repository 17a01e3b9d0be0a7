import { join, relative, resolve } from 'node:path'
import * as ast from 'typescript/ast'
import { actionsOf, sharedTemplateOf } from '../../pages/plan.ts'
import type { Setup } from '../../portal/options.ts'
import { absentBuiltIns } from '../../portal/registry.ts'
import { listFiles } from '../../shared/files/list-files.ts'
import { packageRoot } from '../../shared/files/package-root.ts'
import { didYouMean } from '../../shared/setup-error.ts'
import { TemplateFiles } from '../../shared/templates/template-files.ts'
import { renderStub } from '../stubs.ts'
import { type Calls, findCalls, pageFile } from './calls.ts'
import { type Code, Compiler, nodesIn } from './compiler.ts'
import { Inliner } from './inliner.ts'
import { checkNames } from './names.ts'
import { errorAt, type Problem } from './problem.ts'
import { checkPromises } from './promises.ts'
import { TemplateData } from './template-data.ts'
import { readTemplates, type TemplateSource } from './template-source.ts'
import { readTags } from './template-tags.ts'
import { checkTexts } from './texts.ts'
import { untypedNames } from './untyped-names.ts'

const CODE_FILE = /(?<!\.(test|spec))\.m?[jt]s$/
const NOT_THE_SITES_CODE = [
  'node_modules',
  'public',
  'vendor',
  'dist',
  'coverage',
  'test',
  'tests',
  'e2e',
]

interface Caller extends Calls {
  path: string
  text: string
}

/**
 * TypeScript reads the site twice. The first time shows the names, the promises and who calls which
 * template. The second time, each template stands inside its callers, and has their data's types.
 * `pageRoots` are the actions that bring a model's pages, which only a site that loads can tell.
 */
export function checkSources(setup: Setup, pageRoots: string[] | undefined): Problem[] {
  const { root, config } = setup
  const files = new TemplateFiles(resolve(root, config.templates.folder), false)
  const { templates, problems } = readTemplates(files)
  const ownPaths = codeIn(root)
  const paths = [...ownPaths, ...builtInPaths(setup)]
  const templatesPath = join(root, 'portico-check.mts')
  const globals: [string, string] = [
    join(root, 'portico-check.d.ts'),
    renderStub('check/globals.d.ts', { dist }),
  ]

  const compiler = new Compiler(root)
  try {
    const alone = templates.map(({ code }) => `(function (it: any) {${code}});`).join('\n')
    const first = compiler.open(paths, new Map([globals, [templatesPath, `${alone}\n$builtIn`]]))
    const statements = first.file(templatesPath).statements
    const tags = templates.map((template, at) => ({
      template,
      ...readTags(first, template, bodyOf(statements[at])),
    }))
    const ownFiles = ownPaths.map((path) => first.file(path))
    const siteCalls = ownFiles.flatMap((file) => nodesIn(file)).filter(ast.isCallExpression)
    const callers = paths.map(
      (path): Caller => ({
        path,
        text: first.file(path).text,
        ...findCalls(first, first.file(path), siteCalls),
      }),
    )
    const mentions = [...callers.filter(({ path }) => ownPaths.includes(path)), ...tags].flatMap(
      (each) => each.mentions,
    )
    problems.push(
      ...tags.flatMap((each) => each.problems),
      ...ownFiles
        .filter((file) => runsOnServer(file, root))
        .flatMap((file) => checkPromises(first, file)),
      ...checkNames(setup, files, mentions, pageRoots),
      ...checkTexts(setup, mentions),
    )

    const untyped = new Set(ownFiles.flatMap((file) => untypedNames(first, file)))
    const inliner = new Inliner(templates)
    const inlined = new Map<string, string>()
    for (const { path, text, renderings } of callers) {
      const changed = inliner.inline(text, renderings)
      if (changed !== text) inlined.set(path, changed)
    }
    inlined.set(
      templatesPath,
      otherCalls(inliner, setup, callers, builtInNames(first, statements.at(-1)), pageRoots),
    )
    const second = compiler.open(paths, new Map([globals, ...inlined]))
    const data = new TemplateData(second, inliner, untyped)
    for (const path of inlined.keys()) data.read(second.file(path))
    const undeclared = tags.flatMap(({ template, undeclared }) =>
      undeclared.map((each) => errorAt(each, describeUndeclared(each.name, template, data))),
    )
    return [...problems, ...data.problems, ...undeclared]
  } finally {
    compiler.close()
  }
}

/** Without those whose names, and so whose templates' names, are the site's own. */
function builtInPaths(setup: Setup): string[] {
  const absent = absentBuiltIns(setup)
  return ['actions', 'controls']
    .map((each) => join(packageRoot, each))
    .flatMap((folder) =>
      codeIn(folder).filter((path) => !absent.some((name) => path === join(folder, `${name}.ts`))),
    )
}

/** The engine's calls, and then one with unknown data for each template that is left. */
function otherCalls(
  inliner: Inliner,
  { config }: Setup,
  callers: Caller[],
  builtIn: string[],
  pageRoots: string[] = [],
): string {
  const { header, footer } = config.templates
  const ofModels = pageRoots.flatMap((root) =>
    actionsOf(root).map((name) => [name, sharedTemplateOf(name.slice(root.length + 1))] as const),
  )
  const calls = [
    ...ofModels
      .filter(([, shared]) => builtIn.includes(shared))
      .map(([name, shared]) => inliner.call([pageFile(name)], `$builtIn['${shared}']`)),
    ...builtIn.map((name) => inliner.call([`${name}.html`, `${name}.txt`], `$builtIn['${name}']`)),
    inliner.call([header, footer].map(pageFile), '{}'),
    inliner.call(
      callers.flatMap(({ layouts }) => layouts),
      '{ content: $content }',
    ),
  ]
  for (let [next] = inliner.leftOut; next; [next] = inliner.leftOut)
    calls.push(inliner.call([next.file], '$unknown'))
  return calls.join('')
}

function builtInNames(code: Code, statement: ast.Node | undefined): string[] {
  if (!statement || !ast.isExpressionStatement(statement)) return []
  return code
    .typeOf(statement.expression)
    .getProperties()
    .map(({ name }) => name)
}

function describeUndeclared(name: string, template: TemplateSource, data: TemplateData): string {
  const passed = data.namesPassedTo(template)
  const guess = passed.includes(name)
    ? ` Did you mean "it.${name}"?`
    : didYouMean(name, template.helperNames)
  return `"${name}" is no ${template.isForMail ? 'helper of mails' : 'helper'}, and is not declared.${guess}`
}

function bodyOf(statement: ast.Node | undefined): ast.Block {
  const body = statement && nodesIn(statement).find(ast.isBlock)
  if (!body) throw new Error('TypeScript cannot read a template.')
  return body
}

/** As against the source of a script for the browser. */
function runsOnServer({ fileName, text }: ast.SourceFile, root: string): boolean {
  const isInOwnFolder = /^(actions|controls|app|db)\b/.test(relative(root, fileName))
  return isInOwnFolder || /from ['"](portico|drizzle-orm|node:|.*\/(app|db)\/)/.test(text)
}

function codeIn(folder: string): string[] {
  return listFiles(folder, NOT_THE_SITES_CODE)
    .filter((name) => CODE_FILE.test(name))
    .map((name) => join(folder, name))
}

function dist(name: string): string {
  return JSON.stringify(join(packageRoot, 'dist/app', `${name}.js`))
}
