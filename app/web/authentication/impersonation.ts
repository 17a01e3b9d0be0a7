// The session stays the administrator's, so that whatever ends theirs ends this too.

import { record } from '../../accounts/audit/record.ts'
import type { User } from '../../accounts/users/user.ts'
import { mayImpersonate } from '../../features/impersonation/impersonation.ts'
import { admit } from '../../features/logon/admit.ts'
import { phrase } from '../../shared/languages/phrase.ts'
import type { Context } from '../context.ts'
import { HttpError, Rejection } from '../http-errors.ts'
import { onward } from '../routing/addresses.ts'
import { siteRefusal } from './logon.ts'

export async function impersonate(context: Context, member: User): Promise<void> {
  const { session, services, user } = context
  if (!services.config.impersonation || !session.id || session.impersonator)
    throw new HttpError(403, 'Impersonation is off, under way already, or has no session.')
  const refusalOf = (latest: User): string | undefined =>
    mayImpersonate(user, latest)
      ? siteRefusal(context)(latest)
      : phrase(
          'Only an administrator can act as somebody else, and never as another administrator.',
        )[0]
  const attempt = {
    way: 'impersonation',
    kind: 'impersonation',
    hasSecondFactor: true,
    refusalOf,
  } as const
  const outcome = await admit(context.scope, member, attempt, {
    enter: (latest) => session.actAs(latest).then(() => ({})),
  })
  if (!outcome.ok) throw new Rejection(outcome.errors)
  await session.renew()
  context.response.redirect(onward(context))
}

export async function endImpersonation({ session, scope }: Context): Promise<void> {
  if (!session.impersonator) return
  await scope.db.transaction(async () => {
    await record(scope, 'impersonation.end', session.user)
    await session.actAs(undefined)
  })
  await session.renew()
}
