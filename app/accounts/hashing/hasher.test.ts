import { availableParallelism } from 'node:os'
import bcrypt from 'bcryptjs'
import { expect, test, vi } from 'vitest'
import { register, tryToLogOn } from '../../../test/support/people.ts'
import { openSite } from '../../../test/support/sites.ts'

const portal = await openSite({ config: { passwords: { cost: 11 }, limits: { hashQueue: 1 } } })

test('no password is hashed on the event loop', async () => {
  const spies = ['hash', 'hashSync', 'compare', 'compareSync'].map((name) => vi.spyOn(bcrypt, name))
  const { username } = await register(portal)
  expect((await tryToLogOn(portal, username)).isIn).toBe(true)
  for (const spy of spies) expect(spy).not.toHaveBeenCalled()
})

test('past the queue a logon gets 503 with Retry-After, and the form again', async () => {
  const names = Array.from({ length: availableParallelism() + 8 }, (_, index) => `crowd${index}`)
  const pages = await Promise.all(names.map(async (name) => (await tryToLogOn(portal, name)).page))
  expect(new Set(pages.map(({ status }) => status))).toEqual(new Set([422, 503]))
  const busy = pages.find(({ status }) => status === 503)
  expect(busy.headers.get('retry-after')).toBe('5')
  expect(busy.value('User name or email')).toMatch(/^crowd/)
})

test('jobs that wait behind threads that die are still done', async () => {
  const { accounts } = await openSite({
    config: { passwords: { schemes: { fatal: 'fatal.mjs' } } },
    files: { 'fatal.mjs': 'export const matches = () => process.exit(1)' },
  })
  await accounts.import(Buffer.from('username,password\nbo,x\n'), { hash: 'fatal' })
  const bo = await accounts.find('bo')
  const checks = Array.from({ length: availableParallelism() + 2 }, () =>
    accounts.checkPassword(bo, 'x'),
  )
  for (const { reason } of await Promise.allSettled(checks)) expect(reason.name).toBe('TryLater')
})
