import { execFileSync, spawnSync } from 'node:child_process'
import { TOTP } from 'otpauth'
import { expect } from 'vitest'
import { PASSWORD } from './passwords.ts'

export const hasOathtool = spawnSync('oathtool', ['--version']).status === 0

/** By Debian's oathtool where it is installed, so that the site is held to another implementation. */
export function codeAt(secret, time) {
  if (!hasOathtool) return new TOTP({ secret }).generate({ timestamp: time.getTime() })
  const now = `@${Math.floor(time.getTime() / 1000)}`
  return execFileSync('oathtool', ['--totp', '--base32', '--now', now, secret], {
    encoding: 'utf8',
  }).trim()
}

export function confirm(client) {
  return client.post('confirm', { current_password: PASSWORD })
}

/** Sets up an app through the pages. `nextCode` moves the site's clock on to a code that is unused. */
export async function setUpApp(portal, client) {
  await confirm(client)
  const setup = await client.open('account/totp')
  const secret = setup.texts('.secret')[0].replaceAll(' ', '')
  const firstCode = codeAt(secret, portal.now())
  const page = await setup.submit('Turn on', { Code: firstCode })
  expect(page.errors).toEqual({})
  const nextCode = () => {
    portal.advance(30)
    return codeAt(secret, portal.now())
  }
  return { secret, firstCode, page, nextCode, recoveryCodes: page.text.match(/(\w{4}-){5}\w{4}/g) }
}
