import { QueryError } from '../../../db/errors.ts'
import { isHeldByOtherRows } from '../../../db/refusals.ts'
import type { Phrase, Translating } from '../../shared/languages/phrase.ts'
import { type Errors, fail, type Outcome } from '../../shared/outcome.ts'
import type { Uses } from '../../shared/services.ts'
import type { UserScope } from './scope.ts'
import type { User } from './user.ts'

const DEADLOCK = '40P01'
const MAX_ATTEMPTS = 3

export type Changed = Promise<Outcome<{ user: User }>>

class Rollback extends Error {
  constructor(
    readonly field: string,
    readonly reason: string | Phrase,
  ) {
    super('The change was refused.')
  }
}

/** Rolls back the enclosing `transact`, which then returns this failure. */
export function refuse(field: string, reason: string | Phrase): never {
  throw new Rollback(field, reason)
}

/** Refuses with the first of these errors, if there is one. */
export function refuseAny(errors: Errors): void {
  for (const [field, [message]] of Object.entries(errors)) if (message) refuse(field, message)
}

/** Runs a change, its hook and its audit entry as one transaction. */
export async function transact<Result extends object>(
  scope: Uses<'db'> & Translating,
  work: () => Promise<Result>,
  attempt = 1,
): Promise<Outcome<Result>> {
  const {
    db,
    caller: { t },
  } = scope
  try {
    return { ok: true, ...(await db.transaction(work)) }
  } catch (error) {
    if (error instanceof Rollback)
      return fail(error.field, typeof error.reason === 'string' ? error.reason : t(...error.reason))
    const { code, constraint } = QueryError.behind(error) ?? {}
    // A site's hooks take locks in any order. PostgreSQL has let the other change go first.
    if (code === DEADLOCK && attempt < MAX_ATTEMPTS) return transact(scope, work, attempt + 1)
    // The checks before a change give these messages early; the constraints settle a race.
    if (constraint === 'users_username_unique')
      return fail('username', t('This user name is taken.'))
    if (constraint !== 'users_email_unique') throw error
    return fail('email', t('This email address already has an account.'))
  }
}

/** A change to one account, which is read afresh and held, so that changes to it take turns. */
export function changeAccount(
  scope: UserScope,
  { id }: Pick<User, 'id'>,
  work: (latest: User) => Promise<User>,
): Changed {
  return transact(scope, async () => ({ user: await work(await lockAccount(scope, id)) }))
}

/** For a deletion. The site's own tables may hold on to what it deletes, some only at the commit. */
export async function unlessReferredTo<Result>(
  deleting: Promise<Outcome<Result>>,
  refusal: string,
): Promise<Outcome<Result>> {
  try {
    return await deleting
  } catch (error) {
    if (isHeldByOtherRows(error)) return fail('form', refusal)
    throw error
  }
}

export async function lockAccount(
  { users, caller }: Pick<UserScope, 'caller' | 'users'>,
  id: number,
): Promise<User> {
  return (await users.lock(id)) ?? refuse('form', caller.t('This account no longer exists.'))
}
