import { auth } from 'hono/utils/basic-auth'
import { authenticate } from '../../accounts/flows/authenticate.ts'
import { admit } from '../../accounts/flows/logon.ts'
import type { Context } from '../context.ts'
import { HttpError } from '../interruptions.ts'
import { siteRefusal } from '../logon.ts'

/** Lets the user in for this one request. No session is made. */
export async function takeBasicAuth(context: Context, realm: string): Promise<void> {
  const { scope, request, session } = context
  const given = auth(request.raw)
  const user = given && (await authenticate(scope, given.username, given.password))
  if (!user) {
    const quoted = realm.replace(/[^ -~]/g, '?').replace(/["\\]/g, '\\$&')
    throw new HttpError(401, '', {
      headers: { 'www-authenticate': `Basic realm="${quoted}", charset="UTF-8"` },
    })
  }
  const entry = { way: 'basic', refusalOf: siteRefusal(context) }
  const outcome = await admit(scope, user, entry, async (admitted) => ({ admitted }))
  if (!outcome.ok)
    throw new HttpError(403, '', { explanation: Object.values(outcome.errors).flat().join(' ') })
  session.lendTo(outcome.admitted)
}
