// TypeScript's API is young, so `check` makes little use of it, and mostly from here.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import * as ast from 'typescript/ast'
import { createFileSystemLayer } from 'typescript/fs'
import { API, type Checker, type Project, type Type, TypeFlags } from 'typescript/sync'

/** The site's code as TypeScript sees it, with files that exist only in memory laid over it. */
export class Compiler {
  readonly #api: API

  constructor(private readonly root: string) {
    this.#api = new API({ cwd: root })
  }

  open(paths: string[], inMemory: Map<string, string>): Code {
    const path = join(this.root, 'tsconfig.portico-check.json')
    const config = {
      ...(existsSync(join(this.root, 'tsconfig.json')) && { extends: './tsconfig.json' }),
      compilerOptions: {
        strict: true,
        allowJs: true,
        noEmit: true,
        allowImportingTsExtensions: true,
        module: 'preserve',
        moduleResolution: 'bundler',
        lib: ['esnext'],
        types: ['node'],
      },
      files: [...new Set([...paths, ...inMemory.keys()])],
      include: [],
    }
    const fileSystem = createFileSystemLayer([...inMemory, [path, JSON.stringify(config)]])
    const [project] = this.#api.createSnapshot({ openProjects: [path], fileSystem }).getProjects()
    if (!project) throw new Error('TypeScript cannot open the site.')
    return new Code(project)
  }

  close(): void {
    this.#api.close()
  }
}

export class Code {
  readonly checker: Checker
  readonly #promises = new Map<number, boolean>()

  constructor(private readonly project: Project) {
    this.checker = project.checker
  }

  file(path: string): ast.SourceFile {
    const file = this.project.program.getSourceFile(path)
    if (!file) throw new Error(`TypeScript cannot read ${path}.`)
    return file
  }

  typeOf(node: ast.Node): Type {
    return this.checker.getTypeAtLocation(node)
  }

  isObject(type: Type): boolean {
    return (type.flags & (TypeFlags.Object | TypeFlags.Intersection)) !== 0
  }

  /** The type that a class extends. */
  baseOf(node: ast.Node): Type | undefined {
    const [base] = (ast.isClassLikeDeclaration(node) && node.heritageClauses?.[0]?.types) || []
    return base && this.typeOf(base)
  }

  /** A Drizzle query counts too. */
  isPromise(type: Type): boolean {
    const known =
      this.#promises.get(type.id) ??
      membersOf(type).some((each) => {
        const then = this.isObject(each) && this.checker.getTypeOfPropertyOfType(each, 'then')
        return Boolean(then && then.getCallSignatures().length > 0)
      })
    this.#promises.set(type.id, known)
    return known
  }

  /** As `rows.map(async …)` gives. */
  isListOfPromises(type: Type): boolean {
    const item =
      type.flags & TypeFlags.Object && this.checker.isArrayType(type) && type.getNumberIndexType()
    return Boolean(item && this.isPromise(item))
  }

  /** Every text that it can be, or undefined if there is no telling. */
  textsOf(node: ast.Node): string[] | undefined {
    const written = literalsIn(node)
    if (written[0] === node) return written.map(({ text }) => text)
    const members = membersOf(this.typeOf(node))
    const texts = members.flatMap((each) => (each.isStringLiteralType() ? each.value : []))
    return texts.length === members.length ? texts : undefined
  }
}

/** A type that tells nothing of a value's properties. */
export const SAYS_NOTHING =
  TypeFlags.Any | TypeFlags.Unknown | TypeFlags.NonPrimitive | TypeFlags.Instantiable

export function membersOf(type: Type): readonly Type[] {
  return type.isUnionType() ? type.getTypes() : [type]
}

/** The node and everything in it, in the order of the text. */
export function nodesIn(node: ast.Node, found: ast.Node[] = []): ast.Node[] {
  found.push(node)
  node.forEachChild((child) => void nodesIn(child, found))
  return found
}

/** The texts that are written out in an argument, as both are in `isNew ? 'a' : 'b'`. */
export function literalsIn(node: ast.Node | undefined): ast.StringLiteralLikeNode[] {
  if (!node) return []
  if (ast.isStringLiteralLikeNode(node)) return [node]
  if (ast.isParenthesizedExpression(node)) return literalsIn(node.expression)
  if (!ast.isConditionalExpression(node)) return []
  return [...literalsIn(node.whenTrue), ...literalsIn(node.whenFalse)]
}

/** The name that a function or a method is called by. */
export function calleeOf({ expression }: ast.CallExpression): string {
  if (ast.isPropertyAccessExpression(expression)) return expression.name.text
  return ast.isIdentifier(expression) ? expression.text : ''
}

/** The key of a property, unless it is computed. */
export function keyOf(name: ast.Node | undefined): string | undefined {
  return name && (ast.isIdentifier(name) || ast.isStringLiteralLikeNode(name))
    ? name.text
    : undefined
}
