import * as ast from 'typescript/ast'
import { type Code, calleeOf, keyOf, membersOf, nodesIn } from './compiler.ts'
import { errorAt, lineAt, type Problem } from './problem.ts'

const { SyntaxKind } = ast
const LOGICAL = [
  SyntaxKind.AmpersandAmpersandToken,
  SyntaxKind.BarBarToken,
  SyntaxKind.QuestionQuestionToken,
]
const TAKE_A_TEST = ['filter', 'some', 'every', 'find', 'findIndex', 'findLast']

/** Finds promises and Drizzle queries that nobody awaits. */
export function checkPromises(code: Code, file: ast.SourceFile): Problem[] {
  const nodes = nodesIn(file)
  const problems: Problem[] = []
  const report = (node: ast.Node, text: string): void => {
    problems.push(errorAt({ path: file.fileName, line: lineAt(file.text, node.getStart()) }, text))
  }
  const isPromise = (node: ast.Node): boolean => code.isPromise(code.typeOf(node))
  const isQuery = (node: ast.Node): boolean =>
    isPromise(node) && code.typeOf(node).getProperty('getSQL') !== undefined
  const reportDropped = (node: ast.Node): void =>
    report(
      node,
      isQuery(node)
        ? 'Nobody awaits this query, so it never runs. Put "await" before it.'
        : 'Nobody awaits this promise, so the code goes on without it. Put "await" before it.',
    )

  const checkDropped = (node: ast.Node): void => {
    if (ast.isVoidExpression(node)) {
      if (isQuery(node.expression)) reportDropped(node.expression)
      return
    }
    if (ast.isBinaryExpression(node) || (ast.isCallExpression(node) && isLeftOnPurpose(node)))
      return
    // `query.where(…)` adds to a query that is awaited later.
    if (ast.isCallExpression(node) && isQuery(startOf(node))) return
    if (isPromise(node)) reportDropped(node)
    else if (
      ast.isCallExpression(node) &&
      calleeOf(node) === 'map' &&
      code.isListOfPromises(code.typeOf(node))
    )
      report(node, 'Nobody awaits these promises. Put "await Promise.all(…)" around them.')
  }
  const checkCondition = (node: ast.Node): void => {
    // One that is stored, or may be missing, is being asked whether it is there.
    const isFresh = ast.isCallExpression(node) || declarationOf(node)?.initializer !== undefined
    if (isFresh && membersOf(code.typeOf(node)).every((each) => code.isPromise(each)))
      report(node, 'This is a promise, which always counts as true. Put "await" before it.')
  }
  const checkCallback = (call: ast.CallExpression): void => {
    const [callback] = call.arguments
    const name = calleeOf(call)
    if (!callback || (name !== 'forEach' && !TAKE_A_TEST.includes(name))) return
    if (
      !/lib\.es[^/]*\.d\.ts$/.test(code.checker.getResolvedSignature(call).declaration?.path ?? '')
    )
      return
    if (
      code
        .typeOf(callback)
        .getCallSignatures()
        .some((each) => code.isPromise(each.getReturnType()))
    )
      report(
        call,
        `${name} does not wait for its function's promises. Use "for … of" with "await".`,
      )
  }
  const checkSent = (node: ast.Node): void => {
    if (ast.isObjectLiteralExpression(node)) {
      for (const each of node.properties)
        checkSent(ast.isPropertyAssignment(each) ? each.initializer : each)
    } else if (isPromise(node)) reportDropped(node)
  }
  const declarationOf = (node: ast.Node): ast.VariableDeclaration | undefined =>
    nodes
      .filter(ast.isVariableDeclaration)
      .find(({ name }) => ast.isIdentifier(node) && keyOf(name) === node.text)
  // Adding to a query is no use of it.
  const additions = nodes
    .filter(ast.isExpressionStatement)
    .filter(
      ({ expression }) =>
        ast.isCallExpression(expression) && !/^(then|catch|execute)$/.test(calleeOf(expression)),
    )
    .map(({ expression }) => startOf(expression))
  const isUnused = (name: string | undefined): boolean =>
    nodes.filter(
      (each) =>
        ast.isIdentifier(each) &&
        each.text === name &&
        !(additions.includes(each) && isQuery(each)),
    ).length === 1

  for (const node of nodes) {
    if (ast.isExpressionStatement(node) && !startsScript(node))
      resultsOf(node.expression).forEach(checkDropped)
    if (ast.isTemplateSpan(node) && !ast.isTaggedTemplateExpression(node.parent.parent))
      checkSent(node.expression)
    if (ast.isCallExpression(node) && node.expression.getText() === 'this.json')
      node.arguments.forEach(checkSent)
    if (ast.isCallExpression(node)) checkCallback(node)
    const condition = conditionOf(node)
    if (condition) resultsOf(condition).forEach(checkCondition)
    const isLocal = ast.isVariableDeclaration(node) && node.parent.parent.parent !== file
    if (isLocal && node.initializer && isUnused(keyOf(node.name))) checkDropped(node.initializer)
  }
  return problems
}

/** As `main()` does, at the end of one. */
function startsScript({ parent, expression }: ast.ExpressionStatement): boolean {
  return (
    ast.isSourceFile(parent) &&
    ast.isCallExpression(expression) &&
    ast.isIdentifier(expression.expression)
  )
}

function conditionOf(node: ast.Node): ast.Node | undefined {
  if (ast.isIfStatement(node) || ast.isWhileStatement(node) || ast.isDoStatement(node))
    return node.expression
  if (ast.isConditionalExpression(node)) return node.condition
  if (ast.isPrefixUnaryExpression(node) && node.operator === SyntaxKind.ExclamationToken)
    return node.operand
  return ast.isBinaryExpression(node) && LOGICAL.includes(node.operatorToken.kind)
    ? node.left
    : undefined
}

/** The parts whose value can be that of the whole, as that of `b` is in `a && b`. */
function resultsOf(node: ast.Node): ast.Node[] {
  if (ast.isParenthesizedExpression(node)) return resultsOf(node.expression)
  if (ast.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(resultsOf)
  const isLogical = ast.isBinaryExpression(node) && LOGICAL.includes(node.operatorToken.kind)
  return isLogical ? resultsOf(node.right) : [node]
}

/** Whoever handles a promise's failure knows that it is one. */
function isLeftOnPurpose(call: ast.CallExpression): boolean {
  const name = calleeOf(call)
  if (name === 'catch' || (name === 'then' && call.arguments.length === 2)) return true
  const inner = ast.isPropertyAccessExpression(call.expression) && call.expression.expression
  return name === 'finally' && inner && ast.isCallExpression(inner) && isLeftOnPurpose(inner)
}

/** `query`, of `query.where(…).limit(…)`. */
function startOf(node: ast.Node): ast.Node {
  const isMethodCall = ast.isCallExpression(node) && ast.isPropertyAccessExpression(node.expression)
  if (isMethodCall) return startOf(node.expression.expression)
  return ast.isCallExpression(node) ? node.expression : node
}
