import { z } from 'zod'
import { members } from '../../access/gates.ts'
import type { Gate } from '../../access/visit.ts'
import { callable, type SettingsOf, section } from '../../shared/setting-parts.ts'

export const OWNER = 'owner'

const options = section({
  /** The roles besides `owner`. An invitation offers the first. */
  roles: z
    .array(z.string().regex(/^[a-z][a-z\d_-]{0,39}$/, 'must be a word in lower case'))
    .default(['member'])
    .transform((roles) => [...new Set([...roles.filter((role) => role !== OWNER), OWNER])]),
  /** Who may make a team. Administrators always can. */
  create: callable<Gate>().exactOptional(),
}).transform(({ roles, create = members }) => ({ roles, create }))

export const teamSettings = {
  teams: z
    .union(
      [z.literal(false), z.literal(true).transform(() => options.parse({})), options],
      "must be true, false or { roles, create }, with roles such as ['member', 'billing']",
    )
    .prefault(false),
}

export type TeamSettings = SettingsOf<typeof teamSettings>
