import type { Row } from '../table.ts'
import { groupsThrough, indexed, type System } from './system.ts'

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
  hasEntities: true,
  schemes: ['phpbb-phpass', 'phpbb-bcrypt', 'phpbb-argon2', 'md5-hex'],
  cells({ related }) {
    const joined = related('user_group').filter((link) => link('user_pending') !== '1')
    const groupsOf = groupsThrough(
      [joined, 'user_id', 'group_id'],
      [related('groups'), 'group_id', 'group_name'],
    )
    const bans = [...related('banlist'), ...related('bans')]
    const [byUser, byEmail] = [indexed(bans, 'ban_userid'), bans.filter((ban) => ban('ban_email'))]
    return (row) => ({
      groups: groupsOf(row('user_id')),
      banned_until: latestEnd([
        ...byUser(row('user_id')),
        ...byEmail.filter((ban) => fits(row('user_email'), ban('ban_email'))),
      ]),
    })
  },
}

function latestEnd(bans: Row[]): string {
  // Such a row lets somebody off the other bans.
  if (bans.length === 0 || bans.some((ban) => ban('ban_exclude') === '1')) return ''
  // A ban without an end has 0 there.
  const ends = bans.map((ban) => Number(ban('ban_end')))
  return ends.every(Boolean) ? String(ends.reduce((a, b) => Math.max(a, b))) : '9999-12-31'
}

/** In a banned address, `*` stands for anything. */
function fits(email: string, banned: string): boolean {
  const text = `\n${email.toLowerCase()}\n`
  let end = 0
  return `\n${banned.toLowerCase()}\n`.split('*').every((part) => {
    const at = text.indexOf(part, end)
    end = at + part.length
    return at >= 0
  })
}
