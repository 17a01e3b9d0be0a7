// What the code of a template does with a value, as far as its syntax shows.
import * as ast from 'typescript/ast'

const { BarBarToken, QuestionQuestionToken, AmpersandAmpersandToken } = ast.SyntaxKind

/** A property that is read: `holder.key`, `holder['key']` or `const { key } = holder`. */
export interface PropertyRead {
  key: ast.Node | undefined
  holder: ast.Node
  /** How the template copes with its absence, if it does. */
  guard?: 'default' | 'condition'
}

export function readsIn(node: ast.Node): PropertyRead[] {
  if (ast.isPropertyAccessExpression(node))
    return node.expression.getText() === '__eta'
      ? []
      : [{ key: node.name, holder: node.expression, guard: guardOf(node) }]
  if (ast.isElementAccessExpression(node) && ast.isStringLiteral(node.argumentExpression))
    return [{ key: node.argumentExpression, holder: node.expression, guard: guardOf(node) }]
  if (!ast.isObjectBindingPattern(node)) return []
  const holder = (ast.isVariableDeclaration(node.parent) && node.parent.initializer) || node
  if (/^\$(page|mail)$/.test(holder.getText())) return []
  return node.elements
    .filter(({ dotDotDotToken }) => !dotDotDotToken)
    .map((each) => ({
      key: each.propertyName ?? each.name,
      holder,
      guard: each.initializer && 'default',
    }))
}

function guardOf(node: ast.Node): PropertyRead['guard'] {
  const { parent } = node
  if (ast.isTypeOfExpression(parent)) return 'default'
  if (ast.isBinaryExpression(parent) && parent.left === node) {
    const { kind } = parent.operatorToken
    if (kind === BarBarToken || kind === QuestionQuestionToken) return 'default'
    return kind === AmpersandAmpersandToken ? 'condition' : undefined
  }
  const isCondition =
    ast.isIfStatement(parent) ||
    ast.isPrefixUnaryExpression(parent) ||
    (ast.isConditionalExpression(parent) && parent.condition === node)
  return isCondition ? 'condition' : undefined
}

/** Eta writes `__eta.res += value`, and `__eta.e(value)` to escape it. */
export function isPrinted(node: ast.Node): boolean {
  const { parent } = node
  if (ast.isCallExpression(parent))
    return parent.arguments[0] === node && parent.expression.getText() === '__eta.e'
  return (
    ast.isBinaryExpression(parent) && parent.right === node && parent.left.getText() === '__eta.res'
  )
}

/** For a message. */
export function shortened(node: ast.Node): string {
  if (ast.isObjectBindingPattern(node)) return 'The value'
  return node
    .getText()
    .replace(/\(.*\)/s, '(…)')
    .replace(/\s+/g, '')
}
