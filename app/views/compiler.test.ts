import { expect, test } from 'vitest'
import { TemplateCompiler } from './compiler.ts'

const render = (source, data = {}) =>
  new TemplateCompiler(true, ['t']).compile(source, '/site/page.html')(data, {
    t: (text) => `(${text})`,
  })

test.each([
  ['<% if (it.a) { %>a<% } %><% else { %>b<% } %>', 'b'],
  ['<% const x = { a: 1 } %><%= x.a %><% [1, 2].forEach((n) => { %><%= n %><% }) %>', '112'],
  ['<% // a note %>one<% const t = 2 /* mine */ %><%= t %>', 'one2'],
  [`it's a \\ <%= t('<') %><%~ '<' %><%~ null %>`, `it's a \\ (&lt;)<`],
])('%s', (source, expected) => {
  expect(render(source)).toBe(expected)
})

test('a fault inside a block of several lines is placed on its own line', () => {
  expect(() => render('one\n<% const a = 1\n  const b = it.no.such\n%>')).toThrow(
    '/site/page.html:3: ',
  )
})
