import { desc, eq, or, sql } from 'drizzle-orm'
import type { Database } from '../../db/drizzle.ts'
import { users } from '../../db/schema.ts'
import type { Language } from '../language/language.ts'
import type { Languages } from '../language/languages.ts'
import { fold } from '../text/fold.ts'

/**
 * The language of the account that has this address. An address that is not yet, or no longer,
 * an account's gets that of the user whom the mail is about, if there is one.
 */
export async function recipientLanguage(
  db: Database,
  languages: Languages,
  address: string,
  about: unknown,
): Promise<Language> {
  const id = about instanceof Object && 'username' in about && 'id' in about ? about.id : undefined
  const hasAddress = eq(users.emailKey, fold(address))
  const [row] = await db
    .select({ chosen: users.language, seen: users.browserLanguage })
    .from(users)
    .where(or(hasAddress, typeof id === 'number' ? eq(users.id, id) : undefined))
    .orderBy(desc(sql`coalesce(${hasAddress}, false)`))
    .limit(1)
  return languages.find(row?.chosen) ?? languages.find(row?.seen) ?? languages.default
}
