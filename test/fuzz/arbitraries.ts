import fc from 'fast-check'

/** Fixed, so that a failure can be repeated. FUZZ_SEED and FUZZ_FACTOR search elsewhere, and for longer. */
export const runs = (count) => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: count * Number(process.env.FUZZ_FACTOR ?? 1),
})

const AWKWARD = [
  ...['', ' ', '0', '1', '2', '-1', '1.5', '1e99', '2147483648', '9007199254740993', 'NaN', 'null'],
  ...[
    '__proto__',
    'constructor',
    'toString',
    '{}',
    '[]',
    '{count}',
    '%',
    '%zz',
    '\\',
    "'",
    '"',
    '<b>',
  ],
  ...[
    '\0',
    '\r\n',
    '\ud800',
    '\u202e',
    'ß',
    'İ',
    '@',
    'a@b.org',
    '../..',
    '//example.org',
    '?action=admin',
  ],
  ...['x'.repeat(43), 'é'.repeat(3000)],
]

export const awkwardText = fc.oneof(
  { arbitrary: fc.constantFrom(...AWKWARD), weight: 3 },
  fc.string({ unit: 'binary' }),
  fc.string(),
)

/** Text from these pieces, some of them repeated until a slow pattern would show. */
export function textOf(pieces) {
  const piece = fc.oneof({ arbitrary: fc.constantFrom(...pieces), weight: 4 }, awkwardText)
  const long = fc
    .constantFrom(...pieces)
    .map((text) => text.repeat(Math.ceil(200_000 / text.length)))
  return fc
    .array(fc.oneof({ arbitrary: piece, weight: 25 }, long), { maxLength: 14 })
    .map((parts) => parts.join(''))
}

/** One of these samples, with a few stretches cut out, replaced or added. */
export function damaged(samples) {
  const edit = fc.tuple(fc.nat(), fc.nat(40), textOf([...`,;:\t\n"'\\()[]{}$a `]))
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 3 }))
    .map(([sample, edits]) =>
      edits.reduce((text, [at, cut, added]) => {
        const start = at % (text.length + 1)
        return text.slice(0, start) + added + text.slice(start + cut)
      }, sample),
    )
}
