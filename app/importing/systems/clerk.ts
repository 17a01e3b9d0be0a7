import type { System } from './system.ts'

export const clerk: System = {
  name: 'clerk',
  signs: [['primaryemailaddress', 'passworddigest', 'passwordhasher']],
  settled: /^(un)?verified|^totp|^passwordhasher/,
  // Somebody who logs on by phone.
  isPlaceholder: (row) => row('username') + row('primary_email_address') === '',
  cells: () => (row) => ({
    email_verified: String(
      row('verified_email_addresses').split(/[,|]/).includes(row('primary_email_address')),
    ),
  }),
}
