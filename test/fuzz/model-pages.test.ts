import fc from 'fast-check'
import { expect, test } from 'vitest'
import { openDesk } from '../support/desk.ts'
import { awkwardText, runs } from './arbitraries.ts'

const { portal, sam, Categories, Comments, add, empty } = await openDesk()
const FIELDS =
  'title body status done seats amount day dueAt email site secret categoryId assigneeId attachments photo file'.split(
    ' ',
  )
const PARTS = ['from', 'to', 'name', 'search', 'searched', 'match', 'shown', 'keep', 'remove']
const OTHERS =
  'id q sort page history.page comments.page _child _childId _button _form _snapshot ownerId __proto__'.split(
    ' ',
  )
const name = fc.oneof(
  fc.constantFrom(...FIELDS, ...OTHERS),
  fc.tuple(fc.constantFrom(...FIELDS), fc.constantFrom(...PARTS)).map((parts) => parts.join('.')),
)
const NEARLY_RIGHT = [
  '1',
  '#1',
  '-0',
  '1e400',
  '0001-01-01',
  '9999-12-31',
  '9999-12-31T23:59',
  '1000-01-01T00:00',
  'comments',
  'finish',
  '_delete',
]
const text = fc.oneof(
  awkwardText,
  fc.constantFrom(...NEARLY_RIGHT, ...FIELDS.flatMap((key) => [key, `-${key}`])),
  fc.constantFrom(...NEARLY_RIGHT),
)
const value = fc.oneof(
  { arbitrary: text, weight: 5 },
  fc.array(text, { maxLength: 3 }),
  fc.constantFrom('[', '*a', '> ', ' ', '1').map((piece) => piece.repeat(40_000)),
  fc.tuple(fc.uint8Array(), awkwardText).map(([bytes, fileName]) => new File([bytes], fileName)),
)
const some = (values) => fc.dictionary(name, values, { maxKeys: 4 })

test.each(['', '/show', '/edit', '/delete', '/export', '/file'])(
  'tickets%s answers any query and any form without a fault',
  async (part) => {
    const property = fc.asyncProperty(
      some(value),
      some(text),
      fc.boolean(),
      fc.boolean(),
      async (odd, query, hasId, isJson) => {
        await empty()
        await add(sam, { name: 'One' }, Categories)
        await add(sam, { title: 'One', categoryId: 1, attachments: [new File(['x'], 'x')] })
        await add(sam, { ticketId: 1, body: 'One' }, Comments)
        const address = `?${new URLSearchParams({ action: `tickets${part}`, ...(hasId && { id: '1' }), ...query })}`
        const shown = await sam.open(address)
        const _csrf = /name="_csrf" value="([^"]+)"/.exec(shown.body)?.[1]
        const form = { title: 'Two', ...odd }
        const json = {
          method: 'POST',
          headers: { 'content-type': 'application/json' },
          body: JSON.stringify({ ...form, _csrf }),
        }
        const taken = await (isJson && _csrf ? sam.fetch(address, json) : sam.post(address, form))
        const after = await sam.open('tickets/export')
        expect(Math.max(shown.status, taken.status, after.status)).toBeLessThan(500)
      },
    )
    await fc.assert(property, { ...runs(60), endOnFailure: true })
    expect(portal.log.filter((line) => line.includes('"level":"error"'))).toEqual([])
  },
  600_000,
)
