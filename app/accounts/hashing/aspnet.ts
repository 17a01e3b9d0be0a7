interface Parts {
  name: string
  rounds: number
  salt: Buffer
  key: Buffer
}

const SHORTEST_KEY = 16

/** The PBKDF2 inside a hash of ASP.NET Identity, of its version 2 or 3. */
export function readAspnet(hash: string): Parts | undefined {
  const bytes = Buffer.from(hash, 'base64')
  if (bytes[0] === 0 && bytes.length === 49)
    return { name: 'sha1', rounds: 1000, salt: bytes.subarray(1, 17), key: bytes.subarray(17) }
  if (bytes[0] !== 1 || bytes.length < 13) return undefined
  const name = ['sha1', 'sha256', 'sha512'][bytes.readUInt32BE(1)]
  const [rounds, end] = [bytes.readUInt32BE(5), 13 + bytes.readUInt32BE(9)]
  const key = bytes.subarray(end)
  return name && key.length >= SHORTEST_KEY
    ? { name, rounds, salt: bytes.subarray(13, end), key }
    : undefined
}
