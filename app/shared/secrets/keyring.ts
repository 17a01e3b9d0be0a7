import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  createSecretKey,
  hkdfSync,
  type KeyObject,
  randomBytes,
} from 'node:crypto'

const CIPHER = 'aes-256-gcm'
const IV_BYTES = 12
const TAG_BYTES = 16

interface Keys {
  id: string
  signing: KeyObject
  sealing: KeyObject
}

/** Encrypts with keys derived from `SITE_SECRET`. A value is good for one purpose only. */
export class Keyring {
  /** Names the secret without revealing it. Every ciphertext carries it. */
  readonly id: string
  readonly #current: Keys
  readonly #all: Keys[]

  constructor(secret: string, oldSecrets: readonly string[] = []) {
    this.#current = deriveKeys(secret)
    this.#all = [this.#current, ...oldSecrets.map(deriveKeys)]
    this.id = this.#current.id
  }

  get hasOldSecrets(): boolean {
    return this.#all.length > 1
  }

  knows(id: string): boolean {
    return this.#all.some((keys) => keys.id === id)
  }

  /** A digest that nobody without the secret can check guesses against. */
  sign(purpose: string, text: string): string {
    return createHmac('sha256', this.#current.signing)
      .update(`${purpose}\0${text}`)
      .digest('base64url')
  }

  seal(purpose: string, value: unknown): string {
    const iv = randomBytes(IV_BYTES)
    const cipher = createCipheriv(CIPHER, this.#current.sealing, iv).setAAD(Buffer.from(purpose))
    const encrypted = Buffer.concat([cipher.update(JSON.stringify(value)), cipher.final()])
    return `${this.id}.${Buffer.concat([iv, cipher.getAuthTag(), encrypted]).toString('base64url')}`
  }

  /** Returns undefined for anything that was altered, or sealed under an unknown secret or another purpose. */
  unseal(purpose: string, sealed: string): unknown {
    const [id, encoded = ''] = sealed.split('.')
    const keys = this.#all.find((each) => each.id === id)
    if (!keys) return undefined
    const bytes = Buffer.from(encoded, 'base64url')
    try {
      const iv = bytes.subarray(0, IV_BYTES)
      const decipher = createDecipheriv(CIPHER, keys.sealing, iv, { authTagLength: TAG_BYTES })
        .setAAD(Buffer.from(purpose))
        .setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES))
      const plain = decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES))
      return JSON.parse(Buffer.concat([plain, decipher.final()]).toString())
    } catch {
      return undefined
    }
  }

  /** For a value that `unsealAt` opens for only so long. */
  sealUntil(purpose: string, value: unknown, now: Date, seconds: number): string {
    return this.seal(purpose, [now.getTime() + seconds * 1000, value])
  }

  unsealAt(purpose: string, sealed: string, now: Date): unknown {
    const opened = this.unseal(purpose, sealed)
    return Array.isArray(opened) && now.getTime() < opened[0] ? opened[1] : undefined
  }
}

function deriveKeys(secret: string): Keys {
  const derive = (use: string): Buffer =>
    Buffer.from(hkdfSync('sha256', secret, 'portico', use, 32))
  return {
    id: derive('id').toString('hex', 0, 4),
    signing: createSecretKey(derive('sign')),
    sealing: createSecretKey(derive('seal')),
  }
}
