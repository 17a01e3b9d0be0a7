import * as ast from 'typescript/ast'
import { type Type, TypeFlags } from 'typescript/sync'
import type { Place } from '../../shared/files/place.ts'
import { didYouMean } from '../../shared/setup-error.ts'
import { type Code, keyOf, membersOf, SAYS_NOTHING } from './compiler.ts'
import type { Inliner } from './inliner.ts'
import { errorAt, type Problem } from './problem.ts'
import { isPrinted, type PropertyRead, readsIn, shortened } from './template-reads.ts'
import { type TemplateSource, templateLineAt } from './template-source.ts'

const IS_ABSENT = TypeFlags.Null | TypeFlags.Undefined | TypeFlags.Void | TypeFlags.Never
const CANNOT_WAIT = 'is a promise, and a template cannot wait. Await it before it is passed.'

/** One place where a template reads a property, over all of that template's callers. */
interface Read extends Place {
  template: TemplateSource
  /** The code before the dot. */
  holder: string
  name: string
  isFound: boolean
  guard: PropertyRead['guard']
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
    private readonly untypedNames: Set<string>,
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
    for (const read of readsIn(node)) this.#noteRead(template, read)
    if (!ast.isPropertyAccessExpression(node) && !ast.isCallExpression(node) && !isPrinted(node))
      return
    const type = this.code.typeOf(node)
    if (this.code.isPromise(type) || (isPrinted(node) && this.code.isListOfPromises(type)))
      this.#problems.push(errorAt(placeOf(node, template), `${shortened(node)} ${CANNOT_WAIT}`))
    else if (isPrinted(node) && ast.isIdentifier(node) && type.getCallSignatures().length > 0) {
      const text = `${node.text} is a function, so its code is printed. Did you mean "${node.text}()"?`
      this.#problems.push(errorAt(placeOf(node, template), text))
    }
  }

  #noteRead(template: TemplateSource, { key, holder: holderNode, guard }: PropertyRead): void {
    const name = keyOf(key)
    if (!key || name === undefined) return
    const holder = shortened(holderNode)
    const place = placeOf(key, template)
    const id = `${place.path}:${place.line} ${holder}.${name}`
    const read = this.#reads.get(id) ?? {
      ...place,
      template,
      holder,
      name,
      isFound: false,
      guard,
      lackedBy: [],
    }
    this.#reads.set(id, read)
    if (read.isFound) return

    const type = this.code.typeOf(holderNode)
    const members = membersOf(type).filter(({ flags }) => !(flags & IS_ABSENT))
    // Data that this caller does not pass has no type, and so says nothing either way.
    if (members.length === 0 || type.flags & TypeFlags.Any || this.code.isPromise(type)) return
    const isShapeless = (each: Type): boolean =>
      holder !== 'it' && (namesIn(each).length === 0 || this.#isMadeInTemplate(each))
    if (members.some((each) => this.#has(each, name) || isShapeless(each))) read.isFound = true
    else read.lackedBy.push(type)
  }

  /** Such an object, a tally say, may be given any key. */
  #isMadeInTemplate(type: Type): boolean {
    const made = type.getSymbol()?.valueDeclaration
    if (made?.kind !== ast.SyntaxKind.ObjectLiteralExpression) return false
    for (let node: ast.Node | undefined = made.resolve(); node; node = node.parent)
      if (ast.isFunctionExpression(node) && this.inliner.functions.has(node.name?.text ?? ''))
        return true
    return false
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
    if (isFound || lackedBy.length === 0 || this.untypedNames.has(name)) return false
    const variable = /^[\w$]*/.exec(holder)?.[0]
    if (this.#assigned.has(`.${name}`) || this.#assigned.has(`${template.file} ${variable}`))
      return false
    if (holder !== 'it') return true
    const isSlip = didYouMean(name, lackedBy.flatMap(namesIn)) !== ''
    return (isSlip || !this.#isOptional(template, name)) && !this.#mayBePassed(template, name)
  }

  /** An option that no caller uses yet: it has a default, or a partial asks whether it is there. */
  #isOptional(template: TemplateSource, name: string): boolean {
    return [...this.#reads.values()].some(
      (read) =>
        read.template === template &&
        read.holder === 'it' &&
        read.name === name &&
        (read.guard === 'default' ||
          (read.guard === 'condition' && template.file.includes('partials/'))),
    )
  }

  /** By a call with a computed name. */
  #mayBePassed({ file, isForMail }: TemplateSource, name: string): boolean {
    return this.#passed.some(
      ({ to, type }) =>
        typeof to === 'string' &&
        file.startsWith(to) &&
        isForMail === to.startsWith('mail/') &&
        membersOf(type).some((each) => this.#has(each, name)),
    )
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

function placeOf(node: ast.Node, { path }: TemplateSource): Place {
  return { path, line: templateLineAt(node.getSourceFile().text, node.getStart()) }
}
