import * as ast from 'typescript/ast'
import { type Code, calleeOf, keyOf, membersOf, nodesIn } from './compiler.ts'

const { BarBarToken, QuestionQuestionToken } = ast.SyntaxKind

/** Properties that data may have although its type does not say so. Reading one is never called a mistake. */
export function untypedNames(code: Code, file: ast.SourceFile): string[] {
  const namesOf = (node: ast.Node): string[] =>
    membersOf(code.typeOf(node).getNonNullableType())
      .map((type) => (code.checker.isArrayType(type) && type.getNumberIndexType()) || type)
      .flatMap((type) => (code.isObject(type) ? type.getProperties().map(({ name }) => name) : []))

  return nodesIn(file).flatMap((node) => {
    if (ast.isBinaryExpression(node) && ast.isAssignmentOperator(node.operatorToken.kind)) {
      const { left } = node
      const isAdded =
        ast.isPropertyAccessExpression(left) && left.expression.kind !== ast.SyntaxKind.ThisKeyword
      if (isAdded) return left.name.text
      return (ast.isElementAccessExpression(left) && keyOf(left.argumentExpression)) || []
    }
    if (ast.isCallExpression(node) && calleeOf(node) === 'assign')
      return node.arguments.slice(1).flatMap(namesOf)
    // A model's page hands what it is given on to its template.
    if (
      ast.isCallExpression(node) &&
      /^(super|this)\.(list|show|edit|confirmDelete)$/.test(node.expression.getText())
    )
      return node.arguments.flatMap(namesOf)
    // A subclass's method may return more than the one that its base class calls.
    if (ast.isMethodDeclaration(node) && overrides(code, node))
      return returnedBy(node).flatMap(namesOf)
    // Of a wide and a narrow object, TypeScript keeps only the narrow one.
    const alternatives = alternativesIn(node)
    if (alternatives.length < 2) return []
    const lists = alternatives.map(namesOf).filter((names) => names.length > 0)
    return lists.flat().filter((name) => !lists.every((names) => names.includes(name)))
  })
}

function alternativesIn(node: ast.Node): readonly ast.Node[] {
  if (ast.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse]
  if (ast.isArrayLiteralExpression(node)) return node.elements
  if (ast.isBinaryExpression(node))
    return [BarBarToken, QuestionQuestionToken].some((kind) => kind === node.operatorToken.kind)
      ? [node.left, node.right]
      : []
  return isFunction(node) ? returnedBy(node) : []
}

function returnedBy(node: ast.Node): ast.Node[] {
  const found: ast.Node[] = []
  const visit = (each: ast.Node): void => {
    if (ast.isReturnStatement(each) && each.expression) found.push(each.expression)
    else if (!isFunction(each)) each.forEachChild(visit)
  }
  node.forEachChild(visit)
  return found
}

function isFunction(node: ast.Node): boolean {
  return [
    ast.isFunctionDeclaration,
    ast.isFunctionExpression,
    ast.isArrowFunction,
    ast.isMethodDeclaration,
  ].some((is) => is(node))
}

function overrides(code: Code, { parent, name }: ast.MethodDeclaration): boolean {
  return code.baseOf(parent)?.getProperty(keyOf(name) ?? '') !== undefined
}
