import { randomUUID } from 'node:crypto'
import { z } from 'zod'
import type { Keyring } from '../../shared/secrets/keyring.ts'
import { type CookieJar, LONGEST_COOKIE_SECONDS } from './cookies.ts'
import { SealedCookie } from './sealed-cookie.ts'

const browserSchema = z.object({ id: z.string(), userIds: z.array(z.int()) })
const ACCOUNTS_REMEMBERED = 50

/** Which accounts this browser has logged on to. It opens none of them: it only eases throttles. */
export class KnownBrowser extends SealedCookie<z.infer<typeof browserSchema>> {
  constructor(cookies: CookieJar, keyring: Keyring) {
    super(cookies, keyring, 'browser', browserSchema)
  }

  remember(userId: number): void {
    const known = this.read()
    const userIds = [...new Set([userId, ...(known?.userIds ?? [])])].slice(0, ACCOUNTS_REMEMBERED)
    this.write({ id: known?.id ?? randomUUID(), userIds }, { maxAge: LONGEST_COOKIE_SECONDS })
  }
}
