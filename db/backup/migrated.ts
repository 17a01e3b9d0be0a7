import type { Item } from './inventory.ts'

const NAME = String.raw`(?:"[^"]+"|[\p{L}\p{N}_$]+)`
// With "if not exists", it may have been there before.
const CREATE = new RegExp(
  String.raw`\bcreate\s+(?:or\s+replace\s+|unlogged\s+)?(table|(?:materialized\s+)?view|sequence|type|domain|function|procedure|aggregate|collation|schema)\s+(?!if\s)(${NAME}(?:\.${NAME})?)`,
  'giu',
)

/**
 * Tells whether one of these migrations names the item in a `create`. `home` is the schema that a
 * bare name means. That says nothing of who wrote a table's rows.
 */
export function madeBy(migrations: string[], home: string): (item: Item) => boolean {
  const made = new Set<string>()
  for (const text of migrations) {
    const code = text.replace(/--.*|\/\*[\s\S]*?\*\/|'[^']*'|(\$\w*\$)[\s\S]*?\1/g, ' ')
    for (const [, word = '', name = ''] of code.matchAll(CREATE)) {
      const type = word.toLowerCase().replace(/\s+/, ' ').replace('domain', 'type')
      const folded = name.replace(/"([^"]+)"|[^"]+/g, (all, quoted) => quoted ?? all.toLowerCase())
      made.add(`${type} ${folded}`).add(`${type} ${home}.${folded}`)
    }
  }
  return ({ name }) => made.has(name.replace(/\(.*/, '').replaceAll('"', ''))
}
