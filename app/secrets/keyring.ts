import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  createSecretKey,
  hkdfSync,
  type KeyObject,
  randomBytes,
  timingSafeEqual,
} from 'node:crypto'

const CIPHER = 'aes-256-gcm'
const IV_BYTES = 12
const TAG_BYTES = 16

/** Signs and encrypts with keys derived from `SITE_SECRET`. A value is good for one purpose only. */
export class Keyring {
  /** Names the secret without revealing it. Every ciphertext carries it. */
  readonly id: string
  readonly #signingKey: KeyObject
  readonly #sealingKey: KeyObject

  constructor(secret: string) {
    const derive = (use: string): Buffer =>
      Buffer.from(hkdfSync('sha256', secret, 'portico', use, 32))
    this.id = derive('id').toString('hex', 0, 4)
    this.#signingKey = createSecretKey(derive('sign'))
    this.#sealingKey = createSecretKey(derive('seal'))
  }

  sign(purpose: string, text: string): string {
    return createHmac('sha256', this.#signingKey).update(`${purpose}\0${text}`).digest('base64url')
  }

  verify(purpose: string, text: string, signature: string): boolean {
    const expected = Buffer.from(this.sign(purpose, text))
    const given = Buffer.from(signature)
    return given.length === expected.length && timingSafeEqual(given, expected)
  }

  seal(purpose: string, value: unknown): string {
    const iv = randomBytes(IV_BYTES)
    const cipher = createCipheriv(CIPHER, this.#sealingKey, iv).setAAD(Buffer.from(purpose))
    const encrypted = Buffer.concat([cipher.update(JSON.stringify(value)), cipher.final()])
    return `${this.id}.${Buffer.concat([iv, cipher.getAuthTag(), encrypted]).toString('base64url')}`
  }

  /** Returns undefined for anything that was altered, or sealed under another secret or purpose. */
  unseal(purpose: string, sealed: string): unknown {
    const [id, encoded = ''] = sealed.split('.')
    if (id !== this.id) return undefined
    const bytes = Buffer.from(encoded, 'base64url')
    try {
      const iv = bytes.subarray(0, IV_BYTES)
      const decipher = createDecipheriv(CIPHER, this.#sealingKey, iv, { authTagLength: TAG_BYTES })
        .setAAD(Buffer.from(purpose))
        .setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES))
      const plain = decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES))
      return JSON.parse(Buffer.concat([plain, decipher.final()]).toString())
    } catch {
      return undefined
    }
  }
}
