import { expect, test } from 'vitest'
import { control, openSite, PUBLIC, script } from '../../../test/support/sites.ts'

const portal = await openSite({
  files: {
    'actions/order.ts': script(`this.render('order', { day: new Date('2030-01-31') })`, PUBLIC),
    'controls/order.ts': control(`this.reject({ size: 'Sold out.' })`),
    'templates/order.html': `
      <%= form({ id: 'order' }) %>
        <%= field('size', { label: 'Size', type: 'radio', options: ['S', 'L'], value: 'S' }) %>
        <%= field('colours[]', { label: 'Colours', type: 'checkbox', options: ['red', 'blue'], value: ['red'] }) %>
        <%= field('extras[]', { label: 'Extras', options: ['a', 'b', 'c'], multiple: true }) %>
        <%= field('day', { label: 'Day', type: 'date', value: it.day }) %>
        <button>Order</button>
      </form>
      <%= form({ id: 'other' }) %><%= field('news', { label: 'News', type: 'checkbox', value: true }) %></form>
      <%= form({ action: 'logon' }) %><%= field('size', { label: 'Shoe', value: 44 }) %></form>`,
  },
})

test('choices keep what was sent, and other forms on the page keep what they had', async () => {
  const form = await portal.client().open('order')
  expect(['S', 'L', 'red', 'blue', 'Day'].map((label) => form.value(label))).toEqual([
    'S',
    undefined,
    'red',
    undefined,
    '2030-01-31',
  ])
  const page = await form.submit('Order', { L: true, blue: true, Extras: ['a', 'c'] })
  expect(['S', 'L', 'red', 'blue'].map((label) => page.value(label))).toEqual([
    undefined,
    'L',
    'red',
    'blue',
  ])
  expect(page.texts('option[selected]')).toEqual(['a', 'c'])
  expect([page.value('News'), page.value('Shoe'), page.texts('.errors')]).toEqual([
    'on',
    '44',
    ['Sold out.'],
  ])
})

test("a field that is drawn again has this request's label and value, escaped", async () => {
  const site = await openSite({
    files: {
      'actions/one.ts': script(
        `this.render('one', { label: this.input.get('label'), value: this.input.get('value') })`,
        PUBLIC,
      ),
      'templates/one.html': `<%= field('a', it) %><%= field('b', { type: 'password', value: it.value }) %>`,
    },
  })
  for (let index = 0; index < 24; index++) {
    const [label, value] = [`L${index >> 1}`, `"><${index}`]
    const page = await site.client().open('one', { label, value })
    expect([page.value(label), page.value('b')]).toEqual([value, ''])
  }
})

test("a select that is drawn again has this member's choice", async () => {
  const chosen = []
  for (const language of ['en', undefined, 'en', undefined]) {
    const client = await portal.logon(`speaks ${language}`, { language })
    chosen.push((await client.open('profile')).texts('#language [selected]'))
  }
  expect(chosen).toEqual([['English'], [], ['English'], []])
})
