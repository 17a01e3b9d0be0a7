import type { z } from 'zod'
import type { Keyring } from '../../shared/secrets/keyring.ts'
import type { CookieJar, CookieOptions } from './cookies.ts'

/** One of Portico's own cookies, which the browser can neither read nor alter. */
export class SealedCookie<Value> {
  constructor(
    private readonly cookies: CookieJar,
    private readonly keyring: Keyring,
    private readonly purpose: 'flash' | 'browser',
    private readonly schema: z.ZodType<Value>,
  ) {}

  read(): Value | undefined {
    const sealed = this.cookies.get(this.cookies.nameOf(this.purpose))
    return sealed
      ? this.schema.safeParse(this.keyring.unseal(this.purpose, sealed)).data
      : undefined
  }

  write(value: Value, options?: CookieOptions): void {
    const sealed = this.keyring.seal(this.purpose, value)
    this.cookies.set(this.cookies.nameOf(this.purpose), sealed, options)
  }

  delete(): void {
    this.cookies.delete(this.cookies.nameOf(this.purpose))
  }
}
