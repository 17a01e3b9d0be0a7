import { stringify } from 'csv-stringify/sync'
import type { User } from '../accounts/users/user.ts'
import { guard } from './formulas.ts'
import type { ImportScope } from './scope.ts'

const BATCH_ROWS = 2000

export interface ExportOptions {
  json?: boolean
  hashes?: boolean
}

/** Every account, as pieces of a CSV or JSON file that `importUsers` reads back. */
export async function* exportUsers(
  scope: Pick<ImportScope, 'passwords' | 'users'>,
  { json, hashes }: ExportOptions,
): AsyncGenerator<string> {
  const toRecord = (
    user: User,
    stored?: { scheme: string; hash: string },
  ): Record<string, unknown> => ({
    username: user.username,
    email: user.email,
    email_verified: user.emailVerified,
    status: user.status,
    groups: json ? user.groups : user.groups.join(';'),
    created_at: user.createdAt.toISOString(),
    last_logon_at: user.lastLogonAt?.toISOString() ?? null,
    password_changed_at: user.passwordChangedAt?.toISOString() ?? null,
    must_change_password: user.mustChangePassword,
    ...(hashes && { password_scheme: stored?.scheme ?? null, password_hash: stored?.hash ?? null }),
    ...Object.fromEntries(
      Object.entries(user.fields).map(([name, value]) => [`fields.${name}`, value]),
    ),
  })
  // Every cell is quoted, so that a semicolon in one cannot start another where that is the delimiter.
  const toCsv = (rows: unknown[][]): string =>
    stringify(
      rows.map((row) => row.map((cell) => guard(String(cell ?? '')))),
      { quoted: true },
    )

  // The mark tells a spreadsheet that the file is UTF-8.
  yield json ? '[' : `\ufeff${toCsv([Object.keys(toRecord(scope.users.anonymous))])}`
  for (let lastId = 0; ; ) {
    const batch = await scope.users.after(lastId, BATCH_ROWS)
    if (batch.length === 0) break
    const stored = hashes ? await scope.passwords.ofAll(batch.map(({ id }) => id)) : undefined
    const records = batch.map((user) => toRecord(user, stored?.get(user.id)))
    yield json
      ? `${lastId ? ',' : ''}${records.map((each) => `\n${JSON.stringify(each)}`)}`
      : toCsv(records.map(Object.values))
    lastId = batch.at(-1)?.id ?? 0
  }
  if (json) yield '\n]\n'
}
