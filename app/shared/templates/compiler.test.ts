import { Eta } from 'eta'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { temporaryFolder, writeFiles } from '../../../test/support/sites.ts'
import { TemplateFiles } from './template-files.ts'
import { Templates } from './templates.ts'

const folder = temporaryFolder()
writeFiles(folder, {
  'own/frame.html': `[<%~ block('side', () => { %>no side<% }) %>|<%~ it.body %>|<%= it.word %>]`,
  'own/part.html': `(<%= it.word %><%~ include('../own/deep/leaf') %>)`,
  'own/deep/leaf.html': '<%= it.list.length %>',
})
const templates = new Templates(new TemplateFiles(folder, true), '.html', ['t'])

function render(source, data = {}) {
  writeFiles(folder, { 'own/page.html': source })
  return templates.render('own/page', data, { t: (text) => `(${text})` })
}

test.each([
  ['<% if (it.no) %>secret', ''],
  ['<% if (it.no) %><%= "secret" %><% else %>open', 'open'],
  ['<% if (it.a) { %>a<% } %><% else { %>b<% } %>', 'b'],
  ['<% const x = { a: 1 } %><% [1, 2].forEach((n) => { %><%= n + x.a %><% }) %>', '23'],
  ['<% if (it.no) %><% [1].forEach(() => { %>secret<% }) %>', ''],
  ['<% const x = 1 %><% /* each */ [1, 2].forEach((n) => { %><%= n + x %><% }) %>', '23'],
  ['<% const x = 1 %><% /a/.test("a") && output(x) %>', '1'],
  ['<% const list = %><% [1, 2] %><%= list.length %>', '2'],
  [
    `<% var options = [1]; layout('./frame') %><%~ include('./deep/leaf', { list: options }) %>`,
    '[no side|1|]',
  ],
  ['<% // a note %>one<% const t = 2, layout = 3 /* mine */ %><%= t + layout %>', 'one5'],
  [`it's a \\ <%= t('<') %><%~ '<' %><%~ null %><%= undefined %>`, `it's a \\ (&lt;)<`],
  [`<% layout('./frame', { word: 'w' }) %><% block('side', () => { %>s<% }) %>b`, '[s|b|w]'],
  [`<% const twice = capture(() => { %>a<% }); output(twice + twice) %>`, 'aa'],
])('%s', (source, expected) => {
  expect(render(source)).toBe(expected)
})

test('a generated template gives what Eta gives', () => {
  const eta = new Eta({ views: folder, defaultExtension: '.html' })
  const wrap = (body, ...pairs) =>
    fc
      .tuple(fc.constantFrom(...pairs), body, body)
      .map(([parts, one, other]) => parts.join(one).replace('…', other))
  const { body } = fc.letrec((tie) => ({
    body: fc.array(tie('part'), { maxLength: 4 }).map((parts) => parts.join('')),
    part: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(
        ...['text', ' ', '\n', '\r\n', `'"\\`, '<b>', '%', '\u2028'],
        ...[
          '<%= it.word %>',
          '<%~ it.word %>',
          '<%_ = it.word _%>',
          '<%- = it.word -%>',
          '<%~ it.word; %>',
        ],
        ...[
          `<%= \`\${it.word}\n\` %>`,
          '<% // note %>',
          '<% /* %> */ %>',
          '<% output(it.word) %>',
          '<% %>',
        ],
        ...[
          '<% if (it.no) %>one',
          '<% if (it.word) %><%= it.word %>',
          '<% for (const n of it.list) %><%= n %>',
        ],
        ...['<% if (it.no) %>a<% else %>b', '<% while (false) %>never', `<%~ block('side') %>`],
        ...[
          `<%~ include('./part') %>`,
          `<%~ include('/own/part', { word: 'own' }) %>`,
          `<% layout('./frame') %>`,
        ],
      ),
      wrap(
        tie('body'),
        ['<% if (it.no) { %>', '<% } else { %>…<% } %>'],
        ['<% if (it.word) { // why %>', '<% } %>\n<% else { %>…<% } %>'],
        ['<% it.list.forEach((n) => { %>', '<%= n %><% }) %>'],
        ['<% switch (1) { %><% case 1: %>', '<% break %><% default: %>…<% } %>'],
        ['<% try { %>', '<% throw 1 %><% } catch { %>…<% } %>'],
        [`<% block('side', () => { %>`, '<% }) %>'],
        [`<%~ block('side', () => { %>`, '<% }) %>'],
        ['<% { const kept = capture(() => { %>', '<% }) %><%= kept %><% } %>'],
      ),
    ),
  }))
  const data = { word: `<a & 'b'>`, list: [1, 2] }
  const property = fc.property(body, (source) => {
    expect(render(source, data)).toBe(eta.render('own/page', data))
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})

test.each([
  ['one\n<% const a = 1\n  const b = it.no.such\n%>', 3],
  ['one\r\n<%\r\n\r\n  it.no.such %>', 4],
  ['<%= 1 %>\n\n<%~ [\n1,\nit.no.such] %>', 5],
  ['one\n<% if (1) { %>\ntwo\n<%= it.a b %>\n<% } %>', 4],
  ['one\n<% if (1) { %>\ntwo', 2],
  ['\n<% undeclared = 1 %>', 2],
  [`\n\n<%~ includeAsync('./part') %>`, 3],
])('a fault in %j is placed on line %i', (source, line) => {
  expect(() => render(source)).toThrow(`page.html:${line}: `)
})

test.each(['utf16le', 'latin1'])(
  'a template that is saved as %s is read as it was written',
  (encoding) => {
    const mark = encoding === 'latin1' ? '' : '\ufeff'
    expect(render(Buffer.from(`${mark}<p>Grüße <%= 1 %>`, encoding))).toBe('<p>Grüße 1')
  },
)
