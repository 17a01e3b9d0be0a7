import { z } from 'zod'
import { tryParse } from '../formats/json.ts'
import { pbkdf2Hash, type System } from './system.ts'

/** Everybody has these. */
const DEFAULT_ROLE = /^(default-roles-.*|offline_access|uma_authorization)$/

const bytes = z.string().transform((text) => Buffer.from(text, 'base64'))
const credential = z.tuple([
  z.object({ value: bytes, salt: bytes }),
  z.object({
    algorithm: z.string(),
    hashIterations: z.number(),
    additionalParameters: z.record(z.string(), z.array(z.string())).nullish(),
  }),
])

function hashOf(...parts: unknown[]): string {
  const [secret, data] = credential.safeParse(parts).data ?? []
  if (!secret || !data) return 'unknown'
  const { algorithm, hashIterations, additionalParameters: more } = data
  if (algorithm !== 'argon2')
    return pbkdf2Hash(
      algorithm === 'pbkdf2' ? 'sha1' : algorithm.replace('pbkdf2-', ''),
      hashIterations,
      secret.salt,
      secret.value,
    )
  const [salt, key] = [secret.salt, secret.value].map((each) =>
    each.toString('base64').replace(/=+$/, ''),
  )
  const version = more?.version?.[0] === '1.0' ? 16 : 19
  return `$argon2${more?.type?.[0] ?? 'id'}$v=${version}$m=${more?.memory?.[0] ?? 7168},t=${hashIterations},p=${more?.parallelism?.[0] ?? 1}$${salt}$${key}`
}

export const keycloak: System = {
  name: 'keycloak',
  signs: [
    ['username', 'enabled', 'credentialssecretdata'],
    ['username', 'enabled', 'disableablecredentialtypes'],
  ],
  map: { enabled: 'active' },
  settled:
    /^(credentials|disableable|requiredactions|notbefore|totp|access|realmroles|clientroles|federated|clientconsents)/,
  used: ['realmRoles'],
  isPlaceholder: (row) => row('serviceAccountClientId') !== '',
  cells: () => (row) => {
    // The values of a user's credentials are joined in one order.
    const at = row('credentials.type').split(';').indexOf('password')
    const [secret, data] = ['secretData', 'credentialData'].map((part) =>
      tryParse(row(`credentials.${part}`).split(';')[at] ?? ''),
    )
    const roles = row('realmRoles')
      .split(';')
      .filter((role) => !DEFAULT_ROLE.test(role))
    const mustChange = at >= 0 && row('requiredActions').split(';').includes('UPDATE_PASSWORD')
    return {
      password_hash: at < 0 ? '' : hashOf(secret, data),
      must_change_password: mustChange ? 'true' : '',
      groups: [...row('groups').split(';'), ...roles],
    }
  },
}
