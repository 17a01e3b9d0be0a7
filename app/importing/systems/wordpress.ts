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
  hasEntities: true,
  schemes: ['wordpress-phpass', 'wordpress-bcrypt', 'md5-hex'],
  cells({ related }) {
    const metaOf = indexed(related('usermeta'), 'user_id')
    // The shortest is the main site's. A network's other sites add their number to it.
    const [rolesKey] = [...new Set(related('usermeta').map((each) => each('meta_key')))]
      .filter((key) => key.endsWith('capabilities'))
      .sort((one, other) => one.length - other.length)
    return (row) => {
      const meta = (key: string | undefined): string =>
        metaOf(row('ID')).find((each) => each('meta_key') === key)?.('meta_value') ?? ''
      const roles = meta(rolesKey).matchAll(/"([^"]+)";b:1/g)
      return {
        first_name: meta('first_name'),
        last_name: meta('last_name'),
        groups: [...roles].map(([, role = '']) => role),
      }
    }
  },
}
