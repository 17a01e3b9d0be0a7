import * as ast from 'typescript/ast'
import { type Code, membersOf, SAYS_NOTHING } from './compiler.ts'

/** A call that hands data to a template: `render`, `mail.send`, `include` or `layout`. */
export interface Rendering {
  /** Those that it can mean. Undefined for a computed name. */
  files: string[] | undefined
  /** What a computed name's file is known to begin with. */
  prefix: string
  /** Where its data is in the text. The two are equal where it has none. */
  start: number
  end: number
  /** TypeScript forgets that a spread record may have brought any key. */
  hasUnknownKeys: boolean
  /** Code for the data that the template gets besides, as an include gets its parent's. */
  inherits?: string
}

export function renderingOf(
  code: Code,
  call: ast.CallExpression,
  dataIndex: number,
  filesOf: (name: string) => string[],
  namesFor = (name: ast.Node) => code.textsOf(name),
): Rendering {
  const [name] = call.arguments
  const data = call.arguments[dataIndex]
  const end = (data ?? call.arguments.at(-1))?.end ?? call.end - 1
  const spreads =
    data && ast.isObjectLiteralExpression(data)
      ? data.properties.filter(ast.isSpreadAssignment)
      : []
  return {
    files: name && namesFor(name)?.flatMap(filesOf),
    prefix: filesOf(`${startOf(name)}\0`)[0]?.split('\0')[0] ?? '',
    start: data?.getStart() ?? end,
    end,
    hasUnknownKeys: spreads
      .flatMap(({ expression }) => membersOf(code.typeOf(expression)))
      .some((type) => type.flags & SAYS_NOTHING || type.getStringIndexType()),
  }
}

function startOf(name: ast.Node | undefined): string {
  if (!name) return ''
  if (ast.isStringLiteralLikeNode(name)) return name.text
  if (ast.isTemplateExpression(name)) return name.head.text
  const isJoined =
    ast.isBinaryExpression(name) && name.operatorToken.kind === ast.SyntaxKind.PlusToken
  return isJoined ? startOf(name.left) : ''
}
