import { sql } from 'drizzle-orm'
import { mailLink } from '../accounts/links/mailed-links.ts'
import { runHook } from '../accounts/users/hooks.ts'
import { fold } from '../shared/fold.ts'
import type { Candidate } from './check-row.ts'
import { markOf } from './differences.ts'
import { pacer } from './pace.ts'
import type { ImportScope } from './scope.ts'

/** The embedded database runs a statement on the event loop, so each is kept short. */
const BATCH_RECORDS = 1000

export function* batchesOf(accounts: Candidate[]): Generator<Candidate[]> {
  let [start, records] = [0, 0]
  for (const [index, { groups }] of accounts.entries()) {
    records += 1 + groups.length
    if (records < BATCH_RECORDS && index < accounts.length - 1) continue
    yield accounts.slice(start, index + 1)
    start = index + 1
    records = 0
  }
}

/** One statement makes a batch of accounts, with their passwords, groups and audit entries. */
export async function storeBatch(
  scope: ImportScope,
  batch: Candidate[],
  isInviting: boolean,
): Promise<void> {
  const { db, caller, clock, users, hooks } = scope
  const now = clock()
  const records = batch.map(({ password, ...each }) => ({
    ...each,
    ...password.stored,
    mark: markOf(scope, { ...each, password }),
    key: fold(each.username),
    emailKey: each.email && fold(each.email),
    groups: [...new Set(each.groups)],
    givenCreatedAt: each.createdAt,
    createdAt: each.createdAt ?? now,
    passwordChangedAt: password.stored && (each.passwordChangedAt ?? now),
  }))
  const actor = caller.user.isAnonymous ? undefined : caller.user
  const made = await db.execute<{ id: number }>(sql`
    with given as (
      select * from jsonb_to_recordset(${JSON.stringify(records)}::jsonb) as r (
        username text, key text, email text, "emailKey" text, "emailVerified" boolean, status text,
        "mustChangePassword" boolean, fields jsonb, groups text[], scheme text, hash text, mark text,
        system text, "sourceId" text, "givenCreatedAt" timestamptz,
        "createdAt" timestamptz, "passwordChangedAt" timestamptz, "lastLogonAt" timestamptz)
    ), inserted as (
      insert into portico.users (username, username_key, email, email_key, email_verified, status,
        must_change_password, fields, created_at, password_changed_at, last_logon_at)
      select username, key, email, "emailKey", "emailVerified", status,
        "mustChangePassword", fields, "createdAt", "passwordChangedAt", "lastLogonAt" from given
      returning id, username_key
    ), made as (
      select id, given.* from inserted join given on key = username_key
    ), hashes as (
      insert into portico.passwords (user_id, scheme, hash) select id, scheme, hash from made where hash is not null
    ), joined as (
      insert into portico.memberships (user_id, group_name) select id, unnest(groups) from made
    ), remembered as (
      insert into portico.imports (user_id, username_key, email_key, status, groups, password_version,
        password_mark, email_verified, must_change_password, system, source_id, created_at)
      select id, key, "emailKey", status, groups, 0,
        mark, "emailVerified", "mustChangePassword", system, "sourceId", "givenCreatedAt" from made
    ), logged as (
      insert into portico.audit (at, event, actor_id, actor_name, subject_id, subject_name, address, details)
      select ${now}::timestamptz, 'account.import', ${actor?.id ?? null}::int, ${actor?.username ?? null}::text, id, username, ${caller.address}::text,
        case when groups = '{}' then '{}' else jsonb_build_object('groups', groups) end
      from made
    )
    select id from made`)

  if (!isInviting && !hooks.register) return
  const pause = pacer()
  for (const { id } of made) {
    await pause()
    const user = await users.byId(id)
    if (user) await runHook(scope, 'register', user)
    if (!isInviting || !user?.email || user.status !== 'active') continue
    if (user.passwordChangedAt) await scope.mail.send('moved', user.email, { user })
    else await mailLink(scope, 'first-password', user.email, { user })
  }
}
