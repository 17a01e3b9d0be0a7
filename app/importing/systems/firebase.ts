import { phrase } from '../../shared/languages/phrase.ts'
import { ImportError } from '../table.ts'
import type { System } from './system.ts'

const CSV_HEADER = [
  ...['localId', 'email', 'emailVerified', 'passwordHash', 'salt', 'displayName', 'photoUrl'],
  // Four cells for each of four providers.
  ...Array(16).fill(''),
  ...[
    'createdAt',
    'lastSignedInAt',
    'phoneNumber',
    'disabled',
    'customAttributes',
    '',
    '',
    '',
    '',
    '',
  ],
]
/** What somebody gets who may not read the hashes. */
const REDACTED = 'UkVEQUNURUQ='

function readSettings(text: string, hash: string): string {
  const [key, separator, rounds, cost] = [
    'base64_signer_key',
    'base64_salt_separator',
    'rounds',
    'mem_cost',
  ].map((name) => new RegExp(`${name}"?: *"?([\\w+/=-]+)`).exec(text)?.[1])
  // A hash is the key, encrypted, and so is just as long.
  if (key && Buffer.byteLength(key, 'base64') !== Buffer.byteLength(hash, 'base64'))
    throw new ImportError(
      phrase(
        'The signer key in the hash settings does not fit these hashes. Copy it again, whole.',
      ),
    )
  if (key && separator && rounds && cost)
    return `v=1,n=${cost},r=${rounds},p=1,ss=${separator},sk=${key}`
  throw new ImportError(
    phrase(
      'Firebase keeps its hash settings apart. Copy the password hash parameters from its console into a file, and add --hash-settings FILE.',
    ),
  )
}

export const firebase: System = {
  name: 'firebase',
  signs: [['localid']],
  headerFor: (line) =>
    /^[^,]+,([^,@]+@[^,]+)?,(true|false),/.test(line) &&
    /,\d{13},/.test(line) &&
    line.split(',').length > 24
      ? CSV_HEADER.join()
      : undefined,
  id: 'localId',
  map: { disabled: 'locked' },
  settled: /^(provider|lastsignedin|mfa|salt)/,
  fullName: 'displayName',
  // A visitor, or somebody who logs on by phone.
  isPlaceholder: (row) => row('email') === '',
  readPassword: (cell) => (cell === REDACTED ? { isWithheld: true } : undefined),
  cells: ({ hashSettings }) => {
    let settings: string | undefined
    return (row) => {
      const hash = row('passwordHash')
      if (!hash || hash === REDACTED) return { passwordHash: hash }
      settings ??= readSettings(hashSettings ?? '', hash)
      return { passwordHash: `$fbscrypt$${settings}$${row('salt')}$${hash}` }
    }
  },
}
