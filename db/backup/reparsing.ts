// PostgreSQL writes two common expressions in a form that it reads back as another, equal one.
// Respelled, they come back as they were, so a restored schema shows no difference from its source.

const STRING = `'(?:[^']|'')*'`
const QUOTED = `${STRING}|"[^"]*"`
const VARCHAR = `${STRING}::character varying`
const VARCHAR_LIST = new RegExp(
  String.raw`${QUOTED}|(?<=(?:ANY|ALL) \()\((ARRAY\[${VARCHAR}(?:, ${VARCHAR})*\])\)::text\[\]`,
  'g',
)
const GROUPING = new RegExp(`${QUOTED}|[()]| AND | OR `, 'g')

export function respell(sql: string): string {
  // `name in ('a', 'b')` on a varchar: the cast would move from the list to each of its values.
  return keepNesting(sql.replace(VARCHAR_LIST, (whole, list?: string) => list ?? whole))
}

/** `n between 1 and 5 and b` is `(… and …) and b`, which would be flattened but for an idle cast. */
function keepNesting(sql: string): string {
  const joiners: (string | undefined)[] = []
  return sql.replace(GROUPING, (token, index: number) => {
    if (token === '(') joiners.push(undefined)
    else if (token === ' AND ' || token === ' OR ') joiners.splice(-1, 1, token)
    else if (token === ')') {
      const joiner = joiners.pop()
      if (joiner && sql.startsWith(joiner, index + 1)) return ')::boolean'
    }
    return token
  })
}
