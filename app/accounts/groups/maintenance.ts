import type { Database } from '../../../db/drizzle.ts'
import { users } from '../../../db/schema.ts'
import { type Finding, warnIf } from '../../shared/finding.ts'
import { matching } from '../users/filter.ts'
import { ADMIN_GROUP } from './administrators.ts'

export async function examineAdministrators(db: Database): Promise<Finding[]> {
  const count = await db.$count(users, matching({ group: ADMIN_GROUP, status: 'active' }))
  return warnIf(
    count === 0,
    'The site has no administrator.',
    'Run "portico user add NAME --group admin --password-stdin".',
  )
}
