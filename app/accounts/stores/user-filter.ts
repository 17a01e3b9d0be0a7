import { and, eq, type SQL, sql } from 'drizzle-orm'
import { users } from '../../../db/schema.ts'
import type { User } from '../../access/user.ts'
import { fold } from '../../text/fold.ts'

export interface UserFilter {
  /** Any part of the name or the email, in any letter case. */
  search?: string
  group?: string
  status?: User['status']
  emailVerified?: boolean
}

export function matching({ search, group, status, emailVerified }: UserFilter): SQL | undefined {
  const part = fold(search ?? '').replace(/[\\%_]/g, '\\$&')
  return and(
    part ? sql`(username_key || ' ' || coalesce(email_key, '')) like ${`%${part}%`}` : undefined,
    group === undefined
      ? undefined
      : sql`${users.id} in (select user_id from portico.memberships where group_name = ${fold(group)})`,
    status ? eq(users.status, status) : undefined,
    emailVerified === undefined ? undefined : eq(users.emailVerified, emailVerified),
  )
}
