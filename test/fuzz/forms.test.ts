import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { afterAll, expect, test } from 'vitest'
import { confirm, setUpApp } from '../support/authenticator-app.ts'
import { passkeyDevice } from '../support/passkey-device.ts'
import { PASSWORD } from '../support/people.ts'
import { startProvider } from '../support/provider.ts'
import { openSite, repository } from '../support/sites.ts'
import { awkwardText, runs } from './arbitraries.ts'

const acme = await startProvider()
afterAll(acme.close)
const NO_LIMIT = { limit: 1_000_000, seconds: 1 }
const portal = await openSite({
  config: {
    apiTokens: true,
    logonLinks: true,
    providers: acme.config,
    fields: {
      born: { label: 'Born', type: 'date' },
      size: { label: 'Size', type: 'number' },
      about: { label: 'About' },
    },
    throttles: {
      guesses: NO_LIMIT,
      guessesPerAccount: NO_LIMIT,
      codes: NO_LIMIT,
      mailsPerAccount: NO_LIMIT,
    },
  },
})
await portal.logon('keeper', { groups: ['admin'] })

const sourceOf = (path) => {
  try {
    return readFileSync(join(repository, path), 'utf8')
  } catch {
    return ''
  }
}
const actions = new Set(
  ['actions', 'controls']
    .flatMap((folder) => readdirSync(join(repository, folder), { recursive: true }))
    .flatMap((file) => /^(.*)(?<!\.test)\.ts$/.exec(file)?.[1] ?? []),
)

/** The fields that an action's own code names, and the words that it looks for in them. */
function vocabularyOf(action) {
  const source = ['actions', 'controls']
    .map((folder) => sourceOf(`${folder}/${action}.ts`))
    .join('')
  const found = (pattern) => [...new Set([...source.matchAll(pattern)].map(([, word]) => word))]
  const always = [
    'id',
    'next',
    'token',
    'page',
    'current_password',
    'provider',
    'born',
    'size',
    'about',
    'groups[]',
    '_form',
  ]
  return {
    names: [...found(/(\w+): (?:z\.|text\b|file\b)/g), ...found(/input\.\w+\('(\w+)'/g), ...always],
    words: found(/'(\w+)'/g),
  }
}

let count = 0

/** Somebody who passes the action's gate, with valid values that let odd ones get past the first check. */
async function sceneFor(action) {
  const account = (name, more) => portal.logon(`${name}${++count}`, { password: PASSWORD, ...more })
  const [admin, other] = [await account('admin', { groups: ['admin'] }), await account('other')]
  const { id, username, email } = await other.user()
  await portal.accounts.sendReset(await other.user())
  const token = new URL((await portal.mail(email)).at(-1).link).searchParams.get('token')
  const response = await passkeyDevice().signFor(portal.client())
  const valid = {
    id,
    username,
    token,
    response,
    password: PASSWORD,
    password_confirm: PASSWORD,
    current_password: PASSWORD,
    provider: 'acme',
    name: 'x',
    email: `new${count}@example.org`,
    file: new File(['name\nx'], 'x.csv'),
  }
  await confirm(admin)
  if (action === 'account/totp') await admin.open(action)
  if (!/^(logon|register)/.test(action))
    return { client: admin, valid, userId: (await admin.user()).id }
  const client = portal.client()
  if (action === 'logon/code') {
    await setUpApp(portal, other)
    await client.post('logon', valid)
  }
  return { client, valid, userId: 0 }
}

test.each([...actions])('%s answers any query and any form without a fault', async (action) => {
  const { names, words } = vocabularyOf(action)
  let scene = await sceneFor(action)
  const value = fc.oneof(
    { arbitrary: awkwardText, weight: 4 },
    { arbitrary: fc.constantFrom('on', ...words), weight: 2 },
    fc.array(awkwardText, { maxLength: 3 }),
    fc.constantFrom('\u0301\u0316', '@xn--', ' ', '1').map((text) => text.repeat(60_000)),
    fc.uint8Array().map((bytes) => new File([bytes], 'odd.bin')),
  )
  const some = (values) => fc.dictionary(fc.constantFrom(...names), values, { maxKeys: 3 })
  const intent = fc.constantFrom('', ...words)
  const property = fc.asyncProperty(
    some(value),
    some(awkwardText),
    intent,
    fc.boolean(),
    async (odd, query, intent, isJson) => {
      const { client, valid } = scene
      const form = { ...valid, ...(intent && { intent }), ...odd }
      if (!names.includes('file')) delete form.file
      const address = `?${new URLSearchParams({ action, id: valid.id, ...(action === 'resetpw' && { token: valid.token }), ...query })}`
      const shown = await client.open(address)
      const _csrf = /name="_csrf" value="([^"]+)"/.exec(shown.body)?.[1]
      const json = {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ ...form, _csrf }),
      }
      const taken = await (isJson && _csrf
        ? client.fetch(address, json)
        : client.post(address, form))
      expect(Math.max(shown.status, taken.status)).toBeLessThan(500)
      // The form may have logged them on or off.
      if ((await client.user()).id !== scene.userId) scene = await sceneFor(action)
    },
  )
  await fc.assert(property, { ...runs(15), endOnFailure: true })
  expect(portal.log.filter((line) => line.includes('"level":"error"'))).toEqual([])
})
