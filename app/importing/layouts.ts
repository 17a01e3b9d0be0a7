import type { Column } from './cells.ts'

/** Tables whose columns mean what their names do not say. Each is known by its `signs` together. */
const LAYOUTS: { signs: string[]; map: Record<string, string> }[] = [
  // Drupal
  {
    signs: ['name', 'pass', 'mail', 'status', 'uid', 'created'],
    map: { name: 'username', login: 'ignore', status: 'active' },
  },
  // Portico's own export, in which nothing is in doubt
  {
    signs: ['mustchangepassword', 'passwordchangedat', 'status'],
    map: { username: 'username', groups: 'groups' },
  },
  // WordPress
  { signs: ['userlogin', 'userpass', 'userstatus'], map: { user_status: 'locked' } },
  // phpBB, whose 2 is a search engine and 3 a founder
  {
    signs: ['usertype', 'userpassword', 'username'],
    map: {
      'user_type:0': 'active',
      'user_type:1': 'locked',
      'user_type:2': 'locked',
      'user_type:3': 'active',
    },
  },
]

/** The `--map` that a well-known table needs. */
export function usualMap(columns: Column[]): Record<string, string> {
  const keys = columns.map(({ key }) => key)
  return LAYOUTS.find(({ signs }) => signs.every((sign) => keys.includes(sign)))?.map ?? {}
}
