import { groupsThrough, type System } from './system.ts'

export const joomla: System = {
  name: 'joomla',
  signs: [['username', 'password', 'block', 'sendemail', 'registerdate']],
  table: /users$/,
  related: ['user_usergroup_map', 'usergroups'],
  map: { block: 'locked' },
  settled:
    /^(activation|params|requirereset|lastreset|resetcount|otpkey|otep|authprovider|usertype|gid|sendemail)/,
  fullName: 'name',
  used: ['requireReset'],
  schemes: ['joomla-md5', 'md5-hex'],
  cells({ related }) {
    const groupsOf = groupsThrough(
      [related('user_usergroup_map'), 'user_id', 'group_id'],
      [related('usergroups'), 'id', 'title'],
    )
    return (row) => ({ groups: groupsOf(row('id')), must_change_password: row('requireReset') })
  },
}
