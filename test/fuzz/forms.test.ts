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
    teams: true,
    jobs: { folder: 'app/jobs' },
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
      mailsPerAddress: NO_LIMIT,
      guessesPerAddress: NO_LIMIT,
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
    names: [
      ...found(/(\w+): (?:z\.|text\b|file\b|id\b)/g),
      ...found(/input\.\w+\('(\w+)'/g),
      ...always,
    ],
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
  const { team } = await portal.accounts.teams.create('Acme', await other.user())
  const valid = {
    id: action.includes('teams/') ? team.id : id,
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

// Texts that are slow to normalise, to match or to parse, each just under the limit of a body.
const fill = (piece, end = '') =>
  piece.repeat(Math.floor((1_000_000 - end.length * 3) / Buffer.byteLength(piece))) + end
const HEAVY = [
  fill(`${'\u0301'.repeat(999)}\uff9e`, '\uff9e'.repeat(150_000)),
  fill(`${'\u0301\u0316'.repeat(499)}a`),
  `x${fill(' ', 'x')}`,
  `https://xn--${fill('a')}/`,
]

/** Processor time between two turns of the event loop. Unlike the delay itself, it does not grow on a busy machine. */
async function longestTurnMs(work) {
  let [longest, last] = [0, process.cpuUsage()]
  const measure = () => {
    const { user, system } = process.cpuUsage(last)
    longest = Math.max(longest, (user + system) / 1000)
    last = process.cpuUsage()
  }
  const timer = setInterval(measure, 2)
  await work().finally(() => clearInterval(timer))
  measure()
  return longest
}

// A quadratic step on these takes many seconds.
const LONGEST_TURN_MS = 1000

test.each([...actions].filter((action) => sourceOf(`controls/${action}.ts`)))(
  '%s does not hold the event loop, whichever field fills the body',
  async (action) => {
    const { names, words } = vocabularyOf(action)
    const source = sourceOf(`controls/${action}.ts`)
    const mayRead = (name) =>
      ['next', 'current_password'].includes(name) ||
      source.includes(name) ||
      (source.includes('...fields') && ['born', 'size', 'about'].includes(name))
    const forms = [
      ...[...new Set(names)]
        .filter(mayRead)
        .flatMap((name) => HEAVY.map((text) => ({ [name]: text }))),
      ...(names.includes('intent') ? words : []).flatMap((intent) =>
        ['name', 'code', 'response'].filter(mayRead).map((name) => ({ intent, [name]: HEAVY[0] })),
      ),
      { 'groups[]': Array(450).fill('\u0301\u0316'.repeat(499)) },
    ]
    let scene = await sceneFor(action)
    for (const heavy of forms) {
      const { client, valid, userId } = scene
      const _csrf = /name="_csrf" value="([^"]+)"/.exec((await client.open('emailpw')).body)[1]
      // Multipart, in which a text takes the least room.
      const body = new FormData()
      for (const [name, value] of Object.entries({ ...valid, ...heavy, _csrf }))
        for (const each of [value].flat()) body.append(name, each)
      const post = async () => {
        const { status } = await client.fetch(`?action=${action}&id=${valid.id}`, {
          method: 'POST',
          body,
        })
        expect([413, 500]).not.toContain(status)
      }
      expect(await longestTurnMs(post), Object.keys(heavy).join()).toBeLessThan(LONGEST_TURN_MS)
      if ((await client.user()).id !== userId) scene = await sceneFor(action)
    }
  },
)

test.each([
  ['application/x-www-form-urlencoded', fill('a&')],
  ['application/x-www-form-urlencoded', fill('%e2')],
  ['application/json', `{"a":[${fill('[],')}0]}`],
  ['application/json', fill('[')],
  ['multipart/form-data; boundary=b', `--b\r\n${fill('a: b\r\n').repeat(10)}`],
  [
    'multipart/form-data; boundary=b',
    `--b\r\nContent-Disposition: form-data; name="${fill('%0A').repeat(10)}"\r\n\r\n\r\n--b--`,
  ],
  [
    'multipart/form-data; boundary=b',
    `--b\r\nContent-Disposition: form-data; name="a"; filename="a"\r\nContent-Type: a${fill(' ').repeat(10)}b\r\n\r\n\r\n--b--`,
  ],
  [
    'multipart/form-data; boundary=bb',
    `--bb\r\nContent-Disposition: form-data; name="a"\r\n\r\n${fill('\r\n--b').repeat(10)}\r\n--bb--`,
  ],
])('nor does body %# of %s', async (type, body) => {
  const init = { method: 'POST', headers: { 'content-type': type }, body }
  expect(await longestTurnMs(() => portal.client().fetch('logon', init))).toBeLessThan(
    LONGEST_TURN_MS,
  )
})
