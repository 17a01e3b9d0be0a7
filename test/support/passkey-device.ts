import { generateKeyPairSync, hash, randomBytes, sign } from 'node:crypto'
import { isoCBOR } from '@simplewebauthn/server/helpers'
import { confirm } from './authenticator-app.ts'

const [PRESENT, VERIFIED, HAS_KEY] = [0x01, 0x04, 0x40]
const encode = (bytes) => Buffer.from(bytes).toString('base64url')

/** An authenticator that keeps no counter, as synced passkeys do. Chromium's is in the browser tests. */
export function passkeyDevice() {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
  const id = randomBytes(16)
  const answer = (response) =>
    JSON.stringify({
      id: encode(id),
      rawId: encode(id),
      type: 'public-key',
      clientExtensionResults: {},
      response,
    })
  const clientData = (type, { challenge }, origin) =>
    Buffer.from(JSON.stringify({ type, challenge, origin }))
  const header = (flags) =>
    Buffer.concat([hash('sha256', 'localhost', 'buffer'), Buffer.from([flags, 0, 0, 0, 0])])
  const optionsFrom = async (client, action) =>
    JSON.parse((await client.post(action, { intent: 'options' })).body)

  async function create(client, fmt = 'none') {
    const options = await optionsFrom(client, 'account/passkeys')
    const { x, y } = publicKey.export({ format: 'jwk' })
    const point = (text) => new Uint8Array(Buffer.from(text, 'base64url'))
    const key = isoCBOR.encode(
      new Map([
        [1, 2],
        [3, -7],
        [-1, 1],
        [-2, point(x)],
        [-3, point(y)],
      ]),
    )
    const authData = Buffer.concat([
      header(PRESENT | VERIFIED | HAS_KEY),
      Buffer.alloc(16),
      Buffer.from([0, id.length]),
      id,
      key,
    ])
    const attestation = new Map([
      ['fmt', fmt],
      ['attStmt', new Map()],
      ['authData', new Uint8Array(authData)],
    ])
    return answer({
      clientDataJSON: encode(clientData('webauthn.create', options, 'http://localhost:3000')),
      transports: ['internal'],
      attestationObject: encode(isoCBOR.encode(attestation)),
    })
  }

  async function signFor(client, { origin = 'http://localhost:3000', isVerified = true } = {}) {
    const data = clientData('webauthn.get', await optionsFrom(client, 'logon/passkey'), origin)
    const authData = header(PRESENT | (isVerified ? VERIFIED : 0))
    const signature = sign(
      'sha256',
      Buffer.concat([authData, hash('sha256', data, 'buffer')]),
      privateKey,
    )
    return answer({
      clientDataJSON: encode(data),
      authenticatorData: encode(authData),
      signature: encode(signature),
    })
  }

  return {
    create,
    signFor,
    async addTo(client, name = 'Phone') {
      if ((await client.user()).hasPassword) await confirm(client)
      return client.post('account/passkeys', {
        intent: 'add',
        name,
        response: await create(client),
      })
    },
    logon: async (client, manner) =>
      client.post('logon/passkey', { response: await signFor(client, manner) }),
  }
}
