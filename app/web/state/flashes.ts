import { z } from 'zod'
import type { Keyring } from '../../shared/secrets/keyring.ts'
import type { CookieJar } from './cookies.ts'
import { SealedCookie } from './sealed-cookie.ts'

const flashesSchema = z.array(
  z.object({ text: z.string(), kind: z.enum(['success', 'info', 'error']) }),
)

export type Flash = z.infer<typeof flashesSchema>[number]

// Sealed, this stays under the 4,096 bytes at which browsers drop a cookie.
const LONGEST_JSON_BYTES = 2800
const LONGEST_TEXT = 450

/** Messages that wait for the next page. They travel in a cookie, so they cost no query. */
export class Flashes {
  readonly #cookie: SealedCookie<Flash[]>

  constructor(cookies: CookieJar, keyring: Keyring) {
    this.#cookie = new SealedCookie(cookies, keyring, 'flash', flashesSchema)
  }

  add({ text, kind }: Flash): void {
    const shortened = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text
    const others = this.#cookie.read()?.filter((flash) => flash.text !== shortened) ?? []
    const flashes = [...others, { text: shortened, kind }]
    while (Buffer.byteLength(JSON.stringify(flashes)) > LONGEST_JSON_BYTES) flashes.shift()
    this.#cookie.write(flashes)
  }

  take(): Flash[] {
    const flashes = this.#cookie.read()
    if (flashes) this.#cookie.delete()
    return flashes ?? []
  }
}
