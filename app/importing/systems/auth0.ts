import type { System } from './system.ts'

export const auth0: System = {
  name: 'auth0',
  signs: [['passwordhash', 'tenant', 'connection']],
  id: '_id.$oid',
  settled: /^(identifiers|tmp|connection|tenant|passwordsetdate)/,
  cells: () => (row) => {
    const identifier = (type: string, part: string): string =>
      row(`identifiers.${part}`).split(';')[row('identifiers.type').split(';').indexOf(type)] ?? ''
    return {
      username: row('username') || identifier('username', 'value'),
      email: row('email') || identifier('email', 'value'),
      email_verified: row('email_verified') || identifier('email', 'verified'),
    }
  },
}
