import { flatten, tryParse } from '../formats/json.ts'
import type { System } from './system.ts'

export const supabase: System = {
  name: 'supabase',
  signs: [['encryptedpassword', 'aud', 'rawusermetadata']],
  table: /users$/,
  map: { email_confirmed_at: 'verified', banned_until: 'locked_until', deleted_at: 'locked' },
  settled:
    /^(confirm|recovery|emailchange|phone|reauth|invited|role|aud|issso|isanonymous|issuper|rawusermetadata)/,
  fullName: 'full_name',
  // A visitor, or somebody who logs on by phone.
  isPlaceholder: (row) => row('email') === '',
  cells: () => (row) => {
    const data = flatten(Object(tryParse(row('raw_user_meta_data'))))
    return {
      full_name: data.get('full_name') ?? data.get('name') ?? '',
      first_name: data.get('first_name') ?? '',
      last_name: data.get('last_name') ?? '',
    }
  },
}
