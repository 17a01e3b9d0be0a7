import { english } from '../language/translate.ts'
import { Accounts } from './accounts.ts'
import type { AccountServices } from './scope.ts'

/** The account API for code that runs outside of any request. */
export function accountsForOwnCode(services: AccountServices): Accounts {
  return new Accounts({
    ...services,
    caller: { user: services.users.anonymous, address: '', t: english },
  })
}
