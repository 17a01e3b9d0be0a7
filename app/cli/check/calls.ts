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

/** What a file of code asks Portico for. */
export function findCalls(code: Code, file: ast.SourceFile): Calls {
  const calls: Calls = { mentions: [], renderings: [], layouts: [] }
  const mention = (
    kind: Mention['kind'],
    node: ast.Node | undefined,
    nameOf = (text: string) => text,
  ): void => {
    for (const literal of literalsIn(node)) {
      const line = lineAt(file.text, literal.getStart())
      calls.mentions.push({ kind, name: nameOf(literal.text), path: file.fileName, line })
    }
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
      calls.renderings.push(renderingOf(code, node, 1, (text) => [pageFile(text)]))
    } else if (kind === 'mail') {
      mention('template', name, (text) => mailFiles(text)[0] ?? '')
      calls.renderings.push(renderingOf(code, node, 2, mailFiles))
    } else if (kind) mention(kind, name)
  }
  return calls
}

export function pageFile(name: string): string {
  return name.endsWith('.html') ? name : `${name}.html`
}

function mailFiles(name: string): string[] {
  return [`mail/${name.replace(/\.txt$/, '')}.txt`, `mail/${name}.html`]
}

function isStaticOfAction(code: Code, { modifiers, parent }: ast.PropertyDeclaration): boolean {
  const isStatic = modifiers?.some(({ kind }) => kind === ast.SyntaxKind.StaticKeyword)
  const [base] = (ast.isClassLikeDeclaration(parent) && parent.heritageClauses?.[0]?.types) || []
  return Boolean(isStatic && base && code.typeOf(base).getProperty('redirectOnward'))
}
