// Tells hashes of any scheme, known or not, from passwords that people type. A hash that is taken
// for clear text would let in whoever has seen the old database.
import { recognise } from './formats.ts'

const LABELLED = [
  // Modular crypt: $P$…, U$S$…, $wp$2y$…
  /^U?\$([1-8]|2[abxy]?|[PHSy]|gy|wp|apr1)\$[\w./$=,+\\-]{8}/,
  /^U?\$[a-z\d-]{1,24}[$,][\w./$=,+\\-]{24,}$/i,
  // LDAP, Dovecot and Spring: {SSHA}…, {bcrypt}…
  /^\{(s?(sha|md)[\w.-]*|[bs]?crypt|noop|plain|clear(text)?)\}./i,
  /^\{[\w.+@-]{2,30}\}\S{20}/,
  // Django, Werkzeug, MediaWiki and PostgreSQL: pbkdf2:sha256:…, sha1$…, SCRAM-SHA-256$…
  /^[:$]?(pbkdf2|[bs]?crypt|argon2|(unsalted_|scram-|hmac-?|s)?(sha-?\d|md5))[\w-]*[$:]\S{10}/i,
]
const HEX = /[\da-f]{32,}|^(0x|\\x|\*)?[\da-f]{16,}(?=$|[:$])|^([\da-f]{2}[: -]){15}[\da-f]{2}/gi
const BASE64 = /^[\w+/.-]+={0,2}$/
/** MD5, SHA-1 and SHA-224 without padding. The last character has bits to spare, which are zero. */
const SHORT_DIGEST = /^((.{21}|.{37})[AQgw]|.{26}[AEIMQUYcgkosw048])$/
const DES_CRYPT = /^(_[./A-Za-z\d]{8}|[./A-Za-z\d]{2})[./A-Za-z\d]{10}[.26AEIMQUYcgkosw]$/

/** Whether this text is a hash by its shape alone. */
export function looksLikeHash(cell: string): boolean {
  const text = cell.trim().replace(/^(\*LK\*|[!"']+)/, '')
  return (
    recognise(text) !== undefined ||
    LABELLED.some((pattern) => pattern.test(text)) ||
    (text.match(HEX) ?? []).some((run) => /\d/.test(run) && /[a-f]/i.test(run)) ||
    text.split(/[\s$:|,;*#{}"']/).some(isBase64Digest)
  )
}

/** Whether it could be a hash or a generated password, so that only its column can tell. */
export function mayBeHash(cell: string): boolean {
  return shapeOf(cell.trim()) !== undefined
}

/** The cells of a column of passwords that are hashes, by their own shape or by their company. */
export function hashesAmong(cells: readonly string[]): Set<string> {
  const filled = [...new Set(cells.filter((cell) => /[^\s!*]/.test(cell)))]
  const hashes = new Set(filled.filter(looksLikeHash))
  const byShape = new Map<string, string[]>()
  for (const cell of filled) {
    const shape = shapeOf(cell.trim())
    if (shape)
      byShape
        .set(shape, byShape.get(shape) ?? [])
        .get(shape)
        ?.push(cell)
  }
  const evident = new Set(hashes)
  for (const [shape, alike] of byShape) {
    const count = evident.size + alike.filter((cell) => !evident.has(cell)).length
    const share = count / filled.length
    // By chance, a quarter of generated passwords of that length end as DES crypt does.
    const isMost = shape === 'des' ? share > 0.6 : share > 0.8 && count > 2
    if (isMost && !isWordy(alike.join(' '))) for (const cell of alike) hashes.add(cell)
  }
  return hashes
}

function shapeOf(cell: string): string | undefined {
  const text = cell.replace(/^!+/, '')
  if (DES_CRYPT.test(text)) return 'des'
  return text.length >= 22 && /^[\w+/.=$:{}-]+$/.test(text) ? String(text.length) : undefined
}

function isBase64Digest(text: string): boolean {
  if (text.length < 22 || !BASE64.test(text) || !/[a-z]/i.test(text)) return false
  const isMixed = /[a-z]/.test(text) && /[A-Z]/.test(text)
  if (isMixed && text.length % 4 === 0 && /([AQgw]=|[AEIMQUYcgkosw048])=$/.test(text)) return true
  const isVaried = new Set(text).size > 12
  return isVaried && (text.length >= 40 || (isMixed && SHORT_DIGEST.test(text))) && !isWordy(text)
}

/** Mostly runs of letters in one case, with as many vowels as words have. */
function isWordy(text: string): boolean {
  const words = (text.match(/[A-Z]?[a-z]{2,}|[A-Z]{4,}/g) ?? []).join('')
  const vowels = words.replace(/[^aeiouy]/gi, '')
  const letters = text.replace(/[^a-z]/gi, '')
  return words.length >= 0.85 * letters.length && vowels.length >= 0.24 * words.length
}
