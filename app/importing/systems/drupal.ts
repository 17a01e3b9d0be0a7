import { groupsThrough, indexed, type System } from './system.ts'

export const drupal: System = {
  name: 'drupal',
  signs: [['name', 'pass', 'mail', 'status', 'uid', 'created']],
  table: /users(_field_data)?$/,
  id: 'uid',
  related: ['users_roles', 'role', 'user__roles'],
  // `login` is the time of the last logon.
  map: { name: 'username', login: 'ignore', status: 'active' },
  settled: /^(access|init|data|defaultlangcode|signature)/,
  // An account has a further row for each language that it is translated into.
  isPlaceholder: (row) => row('uid') === '0' || row('default_langcode') === '0',
  cells({ related }) {
    const inSeven = groupsThrough(
      [related('users_roles'), 'uid', 'rid'],
      [related('role'), 'rid', 'name'],
    )
    const rolesOf = indexed(related('user__roles'), 'entity_id')
    return (row) => ({
      groups: [
        ...inSeven(row('uid')),
        ...rolesOf(row('uid')).map((role) => role('roles_target_id')),
      ],
    })
  },
}
