import * as ast from 'typescript/ast'
import { type Type, TypeFlags } from 'typescript/sync'
import type { Place } from '../../shared/files/place.ts'
import { didYouMean } from '../../shared/setup-error.ts'
import { type Code, keyOf, membersOf } from './compiler.ts'
import type { Inliner } from './inliner.ts'
import { errorAt, type Problem } from './problem.ts'
import { type TemplateSource, templateLineAt } from './template-source.ts'

const SAYS_NOTHING =
  TypeFlags.Any | TypeFlags.Unknown | TypeFlags.NonPrimitive | TypeFlags.Instantiable
const IS_ABSENT = TypeFlags.Null | TypeFlags.Undefined | TypeFlags.Void | TypeFlags.Never
const CANNOT_WAIT = 'is a promise, and a template cannot wait. Await it before it is passed.'

/** One place where a template reads a property, over all of that template's callers. */
interface Read extends Place {
  template: TemplateSource
  /** The code before the dot. */
  holder: string
  name: string
  isFound: boolean
  lackedBy: Type[]
}

/** Holds what templates read against what they are given. It is a mistake only if it fits no caller. */
export class TemplateData {
  readonly #reads = new Map<string, Read>()
  readonly #problems: Problem[] = []
  /** Each type that `it` has, with the template or the beginning of a computed name. */
  readonly #passed: { to: TemplateSource | string; type: Type }[] = []
  /** What templates assign to, which JavaScript allows whatever the type. */
  readonly #assigned = new Set<string>()

  constructor(
    private readonly code: Code,
    private readonly inliner: Inliner,
  ) {}

  get problems(): Problem[] {
    const mistakes = [...this.#reads.values()].filter((read) => this.#isMistake(read))
    return [...this.#problems, ...mistakes.map((read) => errorAt(read, this.#describe(read)))]
  }

  namesPassedTo(template: TemplateSource): string[] {
    return this.#passed.flatMap(({ to, type }) => (to === template ? namesIn(type) : []))
  }

  /** Goes through a file that templates have been written into. */
  read(node: ast.Node, template?: TemplateSource): void {
    const subject =
      ast.isFunctionExpression(node) && this.inliner.functions.get(node.name?.text ?? '')
    if (ast.isFunctionExpression(node) && subject !== undefined && subject !== false) {
      for (const { name } of node.parameters)
        this.#passed.push({ to: subject, type: this.code.typeOf(name) })
      if (typeof subject !== 'string') this.read(node.body, subject)
      return
    }
    if (template?.isOwn) this.#look(node, template)
    node.forEachChild((child) => this.read(child, template))
  }

  #look(node: ast.Node, template: TemplateSource): void {
    if (ast.isBinaryExpression(node) && ast.isAssignmentOperator(node.operatorToken.kind)) {
      const { left } = node
      this.#assigned.add(
        ast.isPropertyAccessExpression(left)
          ? `.${left.name.text}`
          : `${template.file} ${left.getText()}`,
      )
    }
    if (ast.isPropertyAccessExpression(node) && node.expression.getText() !== '__eta')
      this.#noteRead(template, node.name, node.expression)
    if (ast.isElementAccessExpression(node) && ast.isStringLiteral(node.argumentExpression))
      this.#noteRead(template, node.argumentExpression, node.expression)
    if (ast.isObjectBindingPattern(node) && !/\$(page|mail)$/.test(node.parent.getText())) {
      const source = ast.isVariableDeclaration(node.parent) ? node.parent.initializer : undefined
      for (const each of node.elements)
        if (!each.dotDotDotToken)
          this.#noteRead(template, each.propertyName ?? each.name, source ?? node)
    }
    if (!ast.isPropertyAccessExpression(node) && !ast.isCallExpression(node) && !isPrinted(node))
      return
    const type = this.code.typeOf(node)
    if (this.code.isPromise(type) || (isPrinted(node) && this.code.isListOfPromises(type)))
      this.#problems.push(errorAt(placeOf(node, template), `${shortened(node)} ${CANNOT_WAIT}`))
  }

  #noteRead(template: TemplateSource, key: ast.Node | undefined, holderNode: ast.Node): void {
    const name = keyOf(key)
    if (!key || name === undefined) return
    const holder = ast.isObjectBindingPattern(holderNode) ? 'The value' : shortened(holderNode)
    const place = placeOf(key, template)
    const id = `${place.path}:${place.line} ${holder}.${name}`
    const read = this.#reads.get(id) ?? {
      ...place,
      template,
      holder,
      name,
      isFound: false,
      lackedBy: [],
    }
    this.#reads.set(id, read)
    if (read.isFound) return

    const type = this.code.typeOf(holderNode)
    const members = membersOf(type).filter(({ flags }) => !(flags & IS_ABSENT))
    // Data that this caller does not pass has no type, and so says nothing either way.
    if (members.length === 0 || type.flags & TypeFlags.Any || this.code.isPromise(type)) return
    const isShapeless = (each: Type): boolean => holder !== 'it' && namesIn(each).length === 0
    if (members.some((each) => this.#has(each, name) || isShapeless(each))) read.isFound = true
    else read.lackedBy.push(type)
  }

  #has(type: Type, name: string): boolean {
    if (type.flags & SAYS_NOTHING) return true
    const apparent = type.getApparentType()
    if (apparent.getProperty(name)) return true
    return apparent
      .getIndexInfos()
      .some(({ keyType }) => !(keyType.flags & TypeFlags.Number) || /^\d+$/.test(name))
  }

  #isMistake({ template, holder, name, isFound, lackedBy }: Read): boolean {
    const variable = /^[\w$]*/.exec(holder)?.[0]
    const isAssigned =
      this.#assigned.has(`.${name}`) || this.#assigned.has(`${template.file} ${variable}`)
    if (isFound || lackedBy.length === 0 || isAssigned) return false
    const mayBePassed = this.#passed.some(
      ({ to, type }) =>
        typeof to === 'string' &&
        template.file.startsWith(to) &&
        membersOf(type).some((each) => this.#has(each, name)),
    )
    return !(holder === 'it' && mayBePassed)
  }

  #describe({ template, holder, name, lackedBy }: Read): string {
    const guess = didYouMean(name, lackedBy.flatMap(namesIn))
    if (holder !== 'it') return `${holder} has no "${name}".${guess}`
    const helper = template.helperNames.includes(name)
      ? ` The helper is "${name}", without "it.".`
      : ''
    return `Nothing passes "${name}" to this template.${helper || guess}`
  }
}

function namesIn(type: Type): string[] {
  return membersOf(type).flatMap((each) => each.getApparentProperties().map(({ name }) => name))
}

/** Eta writes `__eta.res += value`, and `__eta.e(value)` to escape it. */
function isPrinted(node: ast.Node): boolean {
  const { parent } = node
  if (ast.isCallExpression(parent))
    return parent.arguments[0] === node && parent.expression.getText() === '__eta.e'
  return (
    ast.isBinaryExpression(parent) && parent.right === node && parent.left.getText() === '__eta.res'
  )
}

function placeOf(node: ast.Node, { path }: TemplateSource): Place {
  return { path, line: templateLineAt(node.getSourceFile().text, node.getStart()) }
}

function shortened(node: ast.Node): string {
  return node
    .getText()
    .replace(/\(.*\)/s, '(…)')
    .replace(/\s+/g, '')
}
