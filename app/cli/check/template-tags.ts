import * as ast from 'typescript/ast'
import { SymbolFlags } from 'typescript/sync'
import type { Place } from '../../shared/files/place.ts'
import { type Code, calleeOf, literalsIn, nodesIn } from './compiler.ts'
import { faultInOption, optionsIn } from './helper-options.ts'
import type { Mention } from './names.ts'
import { errorAt, lineAt, type Problem } from './problem.ts'
import { renderingOf } from './renderings.ts'
import { type TemplateSource, templateLineAt } from './template-source.ts'

const NAMING_HELPERS = new Map<string, Mention['kind']>([
  ['url', 'action'],
  ['hasAction', 'optional action'],
  ['asset', 'asset'],
  ['t', 'text'],
])
const TRANSLATED_OPTIONS = ['label', 'hint', 'blank']
const COMMENT = /<!--.*?-->|<%[\s_-]*\/\*.*?\*\//gs
const WRITTEN_LINK = /\b(?:href|action)=["']\/?\?action=([\w./-]+)["'&#]/g

export interface Tags {
  mentions: Mention[]
  problems: Problem[]
  /** Names that are neither a helper, a variable nor one of JavaScript's. */
  undeclared: (Place & { name: string })[]
}

/** What a template's tags say by themselves, whatever its data. It also fills in `template.renderings`. */
export function readTags(code: Code, template: TemplateSource, body: ast.Block): Tags {
  const tags: Tags = { mentions: [], problems: [], undeclared: [] }
  const { path } = template
  const offset = body.getStart() + 1
  const placeOf = (node: ast.Node): Place => ({
    path,
    line: templateLineAt(template.code, node.getStart() - offset),
  })
  const mention = (
    kind: Mention['kind'],
    node: ast.Node | undefined,
    nameOf = (text: string) => text,
  ): void => {
    for (const each of literalsIn(node))
      tags.mentions.push({ ...placeOf(each), kind, name: nameOf(each.text) })
  }
  const nodes = nodesIn(body)
  const shadowing = nodes
    .slice(nodesIn(body.statements[0] ?? body).length + 1)
    .flatMap(declaredName)

  for (const call of nodes.filter(ast.isCallExpression)) {
    const helper = ast.isIdentifier(call.expression) ? calleeOf(call) : ''
    if (
      !template.helperNames.includes(helper) ||
      (shadowing.includes(helper) && !isHelper(code, call, body))
    )
      continue
    const [first, second] = call.arguments
    const kind = NAMING_HELPERS.get(helper)
    if (kind) mention(kind, first)
    if (helper === 'include' || helper === 'layout') {
      mention('template', first, (name) => template.fileFor(name))
      const { start, end, ...rest } = renderingOf(code, call, 1, (name) => [template.fileFor(name)])
      const inherits = helper === 'layout' ? "$merge($it, { body: '' })" : '$it'
      template.renderings.push({ ...rest, start: start - offset, end: end - offset, inherits })
    }
    if (helper !== 'form' && helper !== 'field') continue
    for (const { key, node, value } of optionsIn(helper === 'form' ? first : second)) {
      const fault = faultInOption(helper, key, value)
      if (fault) tags.problems.push(errorAt(placeOf(node), fault))
      if (helper === 'form' && key === 'action') mention('action', value)
      if (helper === 'field' && TRANSLATED_OPTIONS.includes(key)) mention('text', value)
    }
  }
  if (!template.isOwn) return { mentions: [], problems: [], undeclared: [] }

  const uncommented = template.text.replace(COMMENT, (text) => text.replace(/./g, ' '))
  for (const { 1: name = '', index } of uncommented.matchAll(WRITTEN_LINK))
    tags.mentions.push({ kind: 'action', name, path, line: lineAt(uncommented, index) })
  for (const node of nodes.filter(ast.isIdentifier).filter(isVariable)) {
    const name = node.text
    const isKnown =
      name.startsWith('$') ||
      name === 'it' ||
      template.helperNames.includes(name) ||
      name in globalThis
    if (isKnown || template.code.includes(`typeof ${name}`)) continue
    if (!code.checker.resolveName(name, SymbolFlags.Value, node, true))
      tags.undeclared.push({ ...placeOf(node), name })
  }
  return tags
}

function declaredName(node: ast.Node): string[] {
  const declares =
    ast.isVariableDeclaration(node) ||
    ast.isBindingElement(node) ||
    ast.isParameterDeclaration(node) ||
    ast.isFunctionDeclaration(node)
  return declares && node.name && ast.isIdentifier(node.name) ? [node.name.text] : []
}

/** As against the template's own function of that name. */
function isHelper(code: Code, { expression }: ast.CallExpression, body: ast.Block): boolean {
  const declaration = code.checker.getSymbolAtLocation(expression)?.valueDeclaration?.resolve()
  return declaration !== undefined && declaration.end <= (body.statements[0]?.end ?? 0)
}

/** As against the name of a property or a label. */
function isVariable(node: ast.Identifier): boolean {
  const { parent } = node
  if (ast.isShorthandPropertyAssignment(parent)) return true
  return !['name', 'propertyName', 'label'].some((part) => Reflect.get(parent, part) === node)
}
