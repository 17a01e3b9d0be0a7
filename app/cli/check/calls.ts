import * as ast from 'typescript/ast'
import { type Code, calleeOf, keyOf, literalsIn, nodesIn } from './compiler.ts'
import type { Mention } from './names.ts'
import { lineAt } from './problem.ts'
import { type Rendering, renderingOf } from './renderings.ts'

/** By the file that declares them: the methods whose first argument names something. */
const METHODS: Record<string, Record<string, Mention['kind'] | 'page' | 'mail'>> = {
  '/app/web/action.d.ts': {
    render: 'page',
    url: 'action',
    redirect: 'action',
    forward: 'action',
    hasAction: 'optional action',
    t: 'text',
    flash: 'text',
  },
  '/app/mail/outbox.d.ts': { send: 'mail' },
  '/app/access/visit.d.ts': { redirect: 'action' },
}
const METHOD_NAMES = Object.values(METHODS).flatMap(Object.keys)

export interface Calls {
  mentions: Mention[]
  renderings: Rendering[]
  /** The templates that a `static layout` names. */
  layouts: string[]
}

/** What a file of code asks Portico for. `siteCalls` are all the calls in the site. */
export function findCalls(
  code: Code,
  file: ast.SourceFile,
  siteCalls: ast.CallExpression[],
): Calls {
  const namesFor = (name: ast.Node): string[] | undefined =>
    code.textsOf(name) ?? argumentsFor(code, name, siteCalls)
  const calls: Calls = { mentions: [], renderings: [], layouts: [] }
  const mention = (
    kind: Mention['kind'],
    node: ast.Node | undefined,
    nameOf = (text: string) => text,
  ): void => {
    const add = (at: ast.Node, text: string): void => {
      const line = lineAt(file.text, at.getStart())
      calls.mentions.push({ kind, name: nameOf(text), path: file.fileName, line })
    }
    for (const literal of literalsIn(node)) add(literal, literal.text)
    const [constant, ...others] = (node && ast.isIdentifier(node) && code.textsOf(node)) || []
    if (node && constant !== undefined && others.length === 0) add(node, constant)
  }

  for (const node of nodesIn(file)) {
    if (ast.isPropertyDeclaration(node) && isStaticOfAction(code, node)) {
      if (keyOf(node.name) === 'menu') mention('text', node.initializer)
      if (keyOf(node.name) !== 'layout') continue
      mention('template', node.initializer, pageFile)
      calls.layouts.push(...literalsIn(node.initializer).map(({ text }) => pageFile(text)))
    }
    if (!ast.isCallExpression(node) || !METHOD_NAMES.includes(calleeOf(node))) continue
    const declaredIn = code.checker.getResolvedSignature(node).declaration?.path ?? ''
    const kind = Object.entries(METHODS).find(([path]) => declaredIn.endsWith(path))?.[1][
      calleeOf(node)
    ]
    const [name] = node.arguments
    if (kind === 'page') {
      mention('template', name, pageFile)
      calls.renderings.push(renderingOf(code, node, 1, (text) => [pageFile(text)], namesFor))
    } else if (kind === 'mail') {
      mention('template', name, (text) => mailFiles(text)[0] ?? '')
      calls.renderings.push(renderingOf(code, node, 2, mailFiles, namesFor))
    } else if (kind) mention(kind, name)
    // Perhaps the same, through an interface of the site's own.
    else if (calleeOf(node) === 'send' && node.arguments.length > 2 && literalsIn(name).length > 0)
      calls.renderings.push(renderingOf(code, node, 2, mailFiles))
  }
  return calls
}

/** For the parameter of a helper such as `page(name, data)`: the names that the helper is called with. */
function argumentsFor(
  code: Code,
  name: ast.Node,
  siteCalls: ast.CallExpression[],
): string[] | undefined {
  const parameter = code.checker.getSymbolAtLocation(name)?.valueDeclaration?.resolve()
  const helper = parameter && ast.isParameterDeclaration(parameter) && parameter.parent
  if (!helper || !(ast.isMethodDeclaration(helper) || ast.isFunctionDeclaration(helper)))
    return undefined
  const index = helper.parameters.indexOf(parameter)
  const lists = siteCalls
    .filter((call) => calleeOf(call) === keyOf(helper.name))
    .filter((call) => code.checker.getResolvedSignature(call).declaration?.resolve() === helper)
    .map(({ arguments: { [index]: given } }) => given && code.textsOf(given))
  return lists.every((texts) => texts !== undefined) ? lists.flat() : undefined
}

export function pageFile(name: string): string {
  return name.endsWith('.html') ? name : `${name}.html`
}

function mailFiles(name: string): string[] {
  return [`mail/${name.replace(/\.txt$/, '')}.txt`, `mail/${name}.html`]
}

function isStaticOfAction(code: Code, { modifiers, parent }: ast.PropertyDeclaration): boolean {
  const isStatic = modifiers?.some(({ kind }) => kind === ast.SyntaxKind.StaticKeyword)
  return Boolean(isStatic && code.baseOf(parent)?.getProperty('redirectOnward'))
}
