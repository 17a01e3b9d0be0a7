import bcrypt from 'bcryptjs'
import { htpasswdSource } from 'portico'
import { expect, test } from 'vitest'
import {
  changePassword,
  isLoggedOn,
  PASSWORD,
  register,
  tryToLogOn,
} from '../../../test/support/people.ts'
import { openSite, writeFiles } from '../../../test/support/sites.ts'

const hash = bcrypt.hashSync('old', 4)
const directory = {
  name: 'directory',
  findByName: async (name) => (name === 'remote' ? { id: '7', username: name } : undefined),
  findById: async (id) => ({ id, username: 'remote' }),
  verify: async (_user, password) => password === 'bound',
}
const portal = await openSite({
  config: { sources: [htpasswdSource({ file: 'users', recheckSeconds: 5 }), directory] },
  files: { users: `ann:${hash}\n` },
})

test('the file is read again when it changes, and never written', async () => {
  const { client } = await tryToLogOn(portal, 'ann', 'old')
  expect((await changePassword(client, 'old')).text).toContain('managed elsewhere')
  writeFiles(portal.root, { users: `ann:!${hash}\nbo:${hash}\n` })
  expect((await tryToLogOn(portal, 'bo', 'old')).isIn).toBe(true)
  expect((await tryToLogOn(portal, 'ann', 'old')).isIn).toBe(false)
  portal.advance(6)
  expect(await isLoggedOn(client)).toBe(false)
})

test("a name that matches one of Portico's own accounts is a collision", async () => {
  await register(portal, { username: 'twin' })
  writeFiles(portal.root, { users: `twin:${hash}\n` })
  const { isIn, page } = await tryToLogOn(portal, 'twin', 'old')
  expect([isIn, page.status]).toEqual([false, 403])
  expect((await tryToLogOn(portal, 'twin', PASSWORD)).isIn).toBe(true)
})

test("a site's own source can check passwords itself", async () => {
  expect((await tryToLogOn(portal, 'remote', 'wrong')).isIn).toBe(false)
  expect((await tryToLogOn(portal, 'remote', 'bound')).isIn).toBe(true)
})

test('a missing file is reported at start', async () => {
  const config = { sources: [htpasswdSource({ file: 'absent' })] }
  await expect(openSite({ config })).rejects.toThrow('cannot read absent')
})
