import { indexed, type System } from './system.ts'

export const spring: System = {
  name: 'spring',
  signs: [['username', 'password', 'enabled']],
  table: /users$/,
  related: ['authorities'],
  readPassword(cell) {
    const [, clear] = /^\s*\{noop\}(.*)$/s.exec(cell) ?? []
    if (clear === undefined) return undefined
    return clear ? { clear } : {}
  },
  cells({ related }) {
    const authoritiesOf = indexed(related('authorities'), 'username')
    return (row) => ({ groups: authoritiesOf(row('username')).map((each) => each('authority')) })
  },
}
