import { groupsThrough, type System } from './system.ts'

export const phpbb: System = {
  name: 'phpbb',
  signs: [['usertype', 'userpassword', 'username']],
  table: /users$/,
  related: ['user_group', 'groups', 'banlist', 'bans'],
  // 3 is a founder.
  map: {
    'user_type:0': 'active',
    'user_type:1': 'locked',
    'user_type:3': 'active',
    banned_until: 'locked_until',
  },
  settled: /^(user|groupid|reset)/,
  // A search engine, or the row for visitors.
  isPlaceholder: (row) => row('user_type') === '2',
  schemes: ['phpbb-phpass', 'phpbb-bcrypt', 'phpbb-argon2', 'md5-hex'],
  cells({ related }) {
    const joined = related('user_group').filter((link) => link('user_pending') !== '1')
    const groupsOf = groupsThrough(
      [joined, 'user_id', 'group_id'],
      [related('groups'), 'group_id', 'group_name'],
    )
    const bans = [...related('banlist'), ...related('bans')].filter(
      (ban) => ban('ban_exclude') !== '1',
    )
    // A ban without an end has 0 there.
    const ends = new Map(
      bans.map((ban) => [ban('ban_userid'), ban('ban_end').replace(/^0$/, '9999-12-31')]),
    )
    return (row) => ({
      groups: groupsOf(row('user_id')),
      banned_until: ends.get(row('user_id')) ?? '',
    })
  },
}
