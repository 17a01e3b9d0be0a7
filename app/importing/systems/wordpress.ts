import { indexed, type System } from './system.ts'

export const wordpress: System = {
  name: 'wordpress',
  signs: [
    ['userlogin', 'userpass', 'userstatus'],
    ['userlogin', 'userpass', 'userregistered'],
  ],
  table: /users$/,
  related: ['usermeta'],
  keeps: (row) => /^(first|last)_name$|capabilities$/.test(row('meta_key')),
  map: { user_status: 'locked', spam: 'locked', deleted: 'locked' },
  settled: /^user(activationkey|url|nicename)|^displayname/,
  fullName: 'display_name',
  schemes: ['wordpress-phpass', 'wordpress-bcrypt', 'md5-hex'],
  cells({ related }) {
    const metaOf = indexed(related('usermeta'), 'user_id')
    return (row) => {
      // A network's other sites have their number in the key.
      const meta = (key: RegExp): string =>
        metaOf(row('ID')).find((each) => key.test(each('meta_key')))?.('meta_value') ?? ''
      const roles = meta(/^(?!.*_\d+_).*capabilities$/).matchAll(/"([^"]+)";b:1/g)
      return {
        first_name: meta(/^first_name$/),
        last_name: meta(/^last_name$/),
        groups: [...roles].map(([, role = '']) => role),
      }
    }
  },
}
