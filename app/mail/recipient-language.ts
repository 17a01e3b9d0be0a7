import { eq } from 'drizzle-orm'
import type { Database } from '../../db/drizzle.ts'
import { users } from '../../db/schema.ts'
import { fold } from '../shared/fold.ts'
import type { Language } from '../shared/languages/language.ts'
import type { Languages } from '../shared/languages/languages.ts'

/** The language for mail to an account, which is given by its address or its id. */
export async function recipientLanguage(
  { db, languages }: { db: Database; languages: Languages },
  recipient: string | number,
): Promise<Language> {
  const [row] = await db
    .select({ chosen: users.language, seen: users.browserLanguage })
    .from(users)
    .where(
      typeof recipient === 'number' ? eq(users.id, recipient) : eq(users.emailKey, fold(recipient)),
    )
  return languages.find(row?.chosen) ?? languages.find(row?.seen) ?? languages.default
}
