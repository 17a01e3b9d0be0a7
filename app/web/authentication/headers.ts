// Credentials in the Authorization header. They let their user in for one request, and make no session.
import { auth } from 'hono/utils/basic-auth'
import type { User } from '../../accounts/users/user.ts'
import { findTokenHolder } from '../../features/api-tokens/api.ts'
import { admit, type LogonAttempt } from '../../features/logon/admit.ts'
import { authenticate } from '../../features/passwords/authenticate.ts'
import type { Context } from '../context.ts'
import { HttpError } from '../http-errors.ts'
import { siteRefusal } from './logon.ts'

export async function takeBasicAuth(context: Context, realm: string): Promise<void> {
  const given = auth(context.request.raw)
  const user = given && (await authenticate(context.scope, given.username, given.password))
  if (user) return admitForOneRequest(context, user, { way: 'basic' })
  const quoted = realm.replace(/[^ -~]/g, '?').replace(/["\\]/g, '\\$&')
  throw new HttpError(401, '', {
    headers: { 'www-authenticate': `Basic realm="${quoted}", charset="UTF-8"` },
  })
}

export function bearerToken({ request }: Context): string | undefined {
  return /^Bearer(?: +|$)(.*)/i.exec(request.headers.get('authorization') ?? '')?.[1]
}

export async function takeBearerAuth(context: Context, token: string): Promise<void> {
  // The token alone counts, whatever session the request has too.
  context.session.useForOneRequest(context.services.users.anonymous)
  const holder = await findTokenHolder(context.scope, token)
  if (!holder) {
    throw new HttpError(401, '', {
      explanation: context.t('This token is wrong, has expired or was revoked.'),
      headers: { 'www-authenticate': 'Bearer error="invalid_token"' },
    })
  }
  const kind = holder.isRepeat ? 'repeat' : undefined
  await admitForOneRequest(context, holder.user, { way: 'token', hasSecondFactor: true, kind })
  if (!holder.isRepeat) await holder.noteUse()
}

async function admitForOneRequest(
  context: Context,
  user: User,
  attempt: Omit<LogonAttempt, 'refusalOf'>,
): Promise<void> {
  const refusalOf = siteRefusal(context)
  const enter = async (admitted: User): Promise<{ admitted: User }> => ({ admitted })
  const outcome = await admit(context.scope, user, { ...attempt, refusalOf }, { enter })
  if (!outcome.ok)
    throw new HttpError(403, '', { explanation: Object.values(outcome.errors).flat().join(' ') })
  context.session.useForOneRequest(outcome.admitted)
}
