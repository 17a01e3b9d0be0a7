import { groupsThrough, type System } from './system.ts'

export const aspnet: System = {
  name: 'aspnet',
  signs: [['passwordhash', 'securitystamp', 'username']],
  table: /Users$/i,
  related: ['UserRoles', 'Roles'],
  map: { LockoutEnd: 'locked_until', LockoutEndDateUtc: 'locked_until' },
  // LockoutEnabled only says that the account can be locked.
  settled: /^(lockoutenabled|twofactor|accessfailed|phonenumber|normalized)/,
  cells({ related }) {
    const groupsOf = groupsThrough(
      [related('UserRoles'), 'UserId', 'RoleId'],
      [related('Roles'), 'Id', 'Name'],
    )
    return (row) => ({ groups: groupsOf(row('Id')) })
  },
}
