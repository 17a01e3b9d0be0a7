import { groupsThrough, indexed, type System } from './system.ts'

export const django: System = {
  name: 'django',
  signs: [['issuperuser', 'datejoined']],
  table: /[^.]*$/,
  related: ['auth_user_groups', 'auth_group'],
  // An unusable password, as for a social logon. Only `is_active` shuts an account.
  readPassword: (cell) => (/^!([A-Za-z\d]{40})?$/.test(cell.trim()) ? {} : undefined),
  cells({ related }) {
    const linked = groupsThrough(
      [related('auth_user_groups'), 'user_id', 'group_id'],
      [related('auth_group'), 'id', 'name'],
    )
    const groupsWith = indexed(related('auth_group'), 'id')
    // dumpdata lists ids, which mean nothing without the groups themselves, or with --natural-foreign names.
    const namesOf = (key: string): string[] =>
      /^\d+$/.test(key) ? groupsWith(key).map((group) => group('name')) : [key]
    return (row) => {
      const names = [...linked(row('id')), ...row('groups').split(/[,;|]/).flatMap(namesOf)]
      return { groups: names.length > 0 ? names : '' }
    }
  },
}
