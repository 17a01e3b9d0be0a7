import type { System } from './system.ts'

/** For a number of days since 1970. */
const hasPassed = (days: string): boolean =>
  Number(days) > 0 && Number(days) * 86_400_000 < Date.now()

export const ldap: System = {
  name: 'ldap',
  signs: [['dn', 'memberof']],
  id: 'entryUUID',
  map: {
    uid: 'username',
    samaccountname: 'username',
    mail: 'email',
    createtimestamp: 'created',
    whencreated: 'created',
    is_locked: 'locked',
  },
  settled:
    /^(objectclass|structural|entry|pwd|modif|creators|memberof|shadow(last|min|max|warning|inactive|flag|expire)|st$|nsaccountlock)/,
  fullName: 'cn',
  // Another server checks these passwords, so the directory does not have them.
  readPassword: (cell) => (/^\{(sasl|kerberos|k5key|radius|unix)\}/i.test(cell) ? {} : undefined),
  cells: () => (row) => ({
    first_name: row('givenName'),
    last_name: row('givenName') && row('sn'),
    city: row('l'),
    groups: row('memberOf').split('\n'),
    is_locked: String(
      row('pwdAccountLockedTime') !== '' ||
        /^true$/i.test(row('nsAccountLock')) ||
        hasPassed(row('shadowExpire')),
    ),
  }),
}
