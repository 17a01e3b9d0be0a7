import { htmlElementAttributes } from 'html-element-attributes'
import * as ast from 'typescript/ast'
import { didYouMean } from '../../shared/setup-error.ts'
import { FIELD_OPTIONS } from '../../web/page/fields.ts'
import { FORM_OPTIONS } from '../../web/page/forms.ts'
import { keyOf, literalsIn } from './compiler.ts'

const attributesOf = (...elements: string[]): string[] =>
  ['*', ...elements].flatMap((name) => htmlElementAttributes[name] ?? []).concat('role')

const NEWER_ATTRIBUTES = ['capture', 'switch', 'webkitdirectory', 'passwordrules', 'incremental']

const OPTIONS = {
  field: [...FIELD_OPTIONS, ...attributesOf('input', 'select', 'textarea'), ...NEWER_ATTRIBUTES],
  form: [...FORM_OPTIONS, ...attributesOf('form'), 'rel'],
}
const VALUES: Record<string, string[]> = {
  'field type':
    `text longText select checkbox radio hidden password email url tel search number range
    color date time datetime-local month week file submit reset button image`.split(/\s+/),
  'form method': ['get', 'post'],
}
/** Other systems' words for these, which no spelling check would find. */
const SYNONYMS: Record<string, string> = {
  textarea: 'longText',
  longtext: 'longText',
  string: 'text',
  integer: 'number',
  boolean: 'checkbox',
  datetime: 'datetime-local',
  choices: 'options',
  help: 'hint',
  default: 'value',
  GET: 'get',
  POST: 'post',
}

/** Each option of `form` or `field` that is written out, with its value. */
export function optionsIn(
  node: ast.Node | undefined,
): { key: string; node: ast.Node; value?: ast.Node }[] {
  if (!node || !ast.isObjectLiteralExpression(node)) return []
  return node.properties.flatMap((each) => {
    const key = ast.isSpreadAssignment(each) ? undefined : keyOf(each.name)
    return key
      ? { key, node: each, value: ast.isPropertyAssignment(each) ? each.initializer : undefined }
      : []
  })
}

/** Any other option becomes an attribute, so only one that HTML does not have is wrong. */
export function faultInOption(
  helper: keyof typeof OPTIONS,
  key: string,
  value?: ast.Node,
): string | undefined {
  const known = OPTIONS[helper]
  const isAttribute = /[-:]|^on/.test(key) || known.includes(key.toLowerCase())
  if (!isAttribute)
    return `${helper} has no option "${key}", and HTML has no such attribute.${guess(key, known)}`
  const values = VALUES[`${helper} ${key}`]
  const wrong = values && literalsIn(value).find(({ text }) => !values.includes(text))
  if (!wrong) return undefined
  return `${helper} has no ${key} "${wrong.text}".${guess(wrong.text, values) || ` It has ${values.join(', ')}.`}`
}

function guess(word: string, known: string[]): string {
  const synonym = known.find((each) => each === SYNONYMS[word])
  return didYouMean(synonym ?? word, synonym ? [synonym] : known)
}
