import { readFlag } from '../cells.ts'
import { groupsThrough, indexed, pbkdf2Hash, type System } from './system.ts'

/** Before it recorded them. */
const USUAL_ROUNDS = 64_000

export const discourse: System = {
  name: 'discourse',
  signs: [['username', 'suspendedtill', 'active', 'admin']],
  table: /users$/,
  related: ['user_emails', 'user_passwords', 'group_users', 'groups'],
  map: { active: 'active', suspended_till: 'locked_until' },
  // Nobody is approved on a forum that asks for no approval.
  settled:
    /^(approved|suspendedat|silenced|staged|admin|moderator|trustlevel|flag|manual|group|primarygroup|flair|password|required|title)/,
  fullName: 'name',
  // The forum's own bots, and the senders of mails to it.
  isPlaceholder: (row) => row('id').startsWith('-') || readFlag(row('staged')) === true,
  cells({ related }) {
    const emailsOf = indexed(
      related('user_emails').filter((each) => readFlag(each('primary'))),
      'user_id',
    )
    const passwordsOf = indexed(related('user_passwords'), 'user_id')
    const groupsOf = groupsThrough(
      [related('group_users'), 'user_id', 'group_id'],
      [related('groups'), 'id', 'name'],
    )
    return (row) => {
      const [email = row] = emailsOf(row('id'))
      const [password = row] = passwordsOf(row('id')).slice(-1)
      const [key, salt] = [password('password_hash'), password('password_salt') || password('salt')]
      const rounds = /i=(\d+)/.exec(password('password_algorithm'))?.[1] ?? USUAL_ROUNDS
      const isUsable = key && !password('password_expired_at')
      return {
        email: email('email'),
        email_verified: row('active'),
        password_hash: isUsable
          ? pbkdf2Hash('sha256', rounds, Buffer.from(salt), Buffer.from(key, 'hex'))
          : '',
        groups: groupsOf(row('id')),
      }
    }
  },
}
