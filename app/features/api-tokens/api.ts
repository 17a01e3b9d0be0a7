import { and, desc, eq } from 'drizzle-orm'
import { record } from '../../accounts/audit/record.ts'
import { strangerCounters } from '../../accounts/throttles/counters.ts'
import { refuse } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import { addSeconds, DAY, HOUR, secondsBetween } from '../../shared/clock.ts'
import { phrase } from '../../shared/languages/phrase.ts'
import { fail, type Outcome } from '../../shared/outcome.ts'
import { digestOf, randomToken } from '../../shared/secrets/tokens.ts'
import {
  announce,
  changeCredentials,
  MAX_PER_ACCOUNT,
  type Notice,
} from '../credentials/credentials.ts'
import { checkLabel } from '../credentials/labels.ts'
import type { ApiTokenScope } from './scope.ts'
import { apiTokens } from './tables.ts'

const CREATED: Notice = {
  event: 'token.create',
  text: phrase('The API token "{name}" was made for your account.'),
}

/** Lets a secret scanner tell a leaked token from other random text. */
const PREFIX = 'portico_'
const LONGEST_DAYS = 365

export type ApiToken = Pick<
  typeof apiTokens.$inferSelect,
  'id' | 'name' | 'createdAt' | 'expiresAt' | 'lastUsedAt' | 'lastAddress'
>

/** `accounts.apiTokens`. A token opens only the actions that have `static bearerAuth`. */
export class ApiTokens {
  readonly #scope: ApiTokenScope

  constructor(scope: ApiTokenScope) {
    this.#scope = scope
  }

  /** The newest first, with those that have lately expired. */
  async list({ id }: User): Promise<ApiToken[]> {
    const rows = await this.#scope.db
      .select()
      .from(apiTokens)
      .where(eq(apiTokens.userId, id))
      .orderBy(desc(apiTokens.id))
    return rows.map(({ digest: _, userId: __, ...shown }) => shown)
  }

  /** Only its digest is kept, so this is the one chance to see the token. */
  async create(
    account: User,
    { name: typedName, days }: { name: string; days: number },
  ): Promise<Outcome<{ token: string }>> {
    const scope = this.#scope
    const { db, clock, config, caller } = scope
    if (!config.apiTokens) return fail('form', caller.t('This is switched off on this site.'))
    const label = checkLabel(scope, typedName)
    if (!label.ok) return label
    if (!(days > 0 && days <= LONGEST_DAYS))
      return fail(
        'days',
        caller.t('A token lasts for at most {count} days.', { count: LONGEST_DAYS }),
      )
    const { name } = label
    return changeCredentials(scope, account, async (user) => {
      if ((await this.list(user)).length >= MAX_PER_ACCOUNT)
        refuse('form', caller.t('You have too many of these. Remove one first.'))
      const token = PREFIX + randomToken()
      const times = { createdAt: clock(), expiresAt: addSeconds(clock(), days * DAY) }
      await db
        .insert(apiTokens)
        .values({ userId: user.id, name, digest: digestOf(token), ...times })
      await announce(scope, user, CREATED, { name })
      return { token }
    })
  }

  revoke(account: User, id: number): Promise<Outcome> {
    const scope = this.#scope
    return changeCredentials(scope, account, async (user) => {
      const [row] = await scope.db
        .delete(apiTokens)
        .where(
          and(eq(apiTokens.userId, user.id), eq(apiTokens.id, Number.isSafeInteger(id) ? id : 0)),
        )
        .returning()
      if (!row) refuse('form', scope.caller.t('This has been removed already.'))
      await record(scope, 'token.revoke', user, { name: row.name })
      return {}
    })
  }
}

/**
 * The account that a token opens. `isRepeat` says that it came from the same address within the
 * hour, which keeps a busy program from filling the audit log.
 */
export async function findTokenHolder(
  scope: ApiTokenScope,
  token: string,
): Promise<{ user: User; isRepeat: boolean; noteUse(): Promise<unknown> } | undefined> {
  const { db, clock, caller, config } = scope
  const isIt = eq(apiTokens.digest, digestOf(token))
  const [row] = config.apiTokens ? await db.select().from(apiTokens).where(isIt) : []
  const user = row && (await scope.users.byId(row.userId))
  if (!user || row.expiresAt <= clock()) {
    // Counted afterwards: a token cannot be guessed, and a good one should cost no write.
    // Apart from passwords, or a program with an expired token would lock out its whole office.
    await scope.throttles.count(strangerCounters(scope, 'token'))
    return void (await record(scope, 'logon.fail', user, { way: 'token' }))
  }
  const isRepeat =
    row.lastAddress === caller.address &&
    secondsBetween(row.lastUsedAt ?? new Date(0), clock()) < HOUR
  const noteUse = async (): Promise<unknown> =>
    db.update(apiTokens).set({ lastUsedAt: clock(), lastAddress: caller.address }).where(isIt)
  return { user, isRepeat, noteUse }
}
