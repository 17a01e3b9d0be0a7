import { and, eq, type SQL, sql } from 'drizzle-orm'
import { record } from '../../accounts/audit/record.ts'
import { strangerCounters } from '../../accounts/throttles/counters.ts'
import { refuse } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import { phrase } from '../../shared/languages/phrase.ts'
import { fail, type Outcome, Refusal } from '../../shared/outcome.ts'
import {
  announce,
  changeCredentials,
  MAX_PER_ACCOUNT,
  type Notice,
  requireLogonMethod,
} from '../credentials/credentials.ts'
import { checkLabel } from '../credentials/labels.ts'
import type { PasskeyScope } from './scope.ts'
import { passkeysAreOn } from './settings.ts'
import { passkeys } from './tables.ts'
import {
  optionsToCreate,
  optionsToSign,
  parseSigned,
  verifyCreated,
  verifySigned,
} from './webauthn.ts'

const ADDED: Notice = {
  event: 'passkey.add',
  text: phrase('The passkey "{name}" was added to your account.'),
}
const REMOVED: Notice = {
  event: 'passkey.remove',
  text: phrase('The passkey "{name}" was removed from your account.'),
}

type Row = typeof passkeys.$inferSelect

export type Passkey = Pick<Row, 'id' | 'name' | 'createdAt' | 'lastUsedAt'>

/** `accounts.passkeys`. Options go to the browser as JSON, and a `response` is its answer as JSON text. */
export class Passkeys {
  readonly #scope: PasskeyScope

  constructor(scope: PasskeyScope) {
    this.#scope = scope
  }

  async list(user: User): Promise<Passkey[]> {
    const rows = await this.#rowsOf(user)
    return rows.map(({ id, name, createdAt, lastUsedAt }) => ({ id, name, createdAt, lastUsedAt }))
  }

  async optionsToAdd(user: User): Promise<object> {
    const held = (await this.#rowsOf(user)).map(({ credentialId }) => credentialId)
    return optionsToCreate(this.#ifOn(), user, held)
  }

  async add(account: User, typedName: string, response: string): Promise<Outcome> {
    const scope = this.#ifOn()
    const { db, clock, caller } = scope
    const label = checkLabel(scope, typedName)
    if (!label.ok) return label
    const credential = await verifyCreated(scope, account, response)
    if (!credential) return fail('form', caller.t('That passkey did not work. Please try again.'))
    return changeCredentials(scope, account, async (user) => {
      if ((await this.#rowsOf(user)).length >= MAX_PER_ACCOUNT)
        refuse('form', caller.t('You have too many of these. Remove one first.'))
      const added = await db
        .insert(passkeys)
        .values({
          userId: user.id,
          name: label.name,
          ...credential,
          createdAt: clock(),
        })
        .onConflictDoNothing()
        .returning()
      if (added.length === 0) refuse('form', caller.t('This device has a passkey here already.'))
      await announce(scope, user, ADDED, { name: label.name })
      return {}
    })
  }

  async rename(account: User, id: number, typedName: string): Promise<Outcome> {
    const scope = this.#scope
    const label = checkLabel(scope, typedName)
    if (!label.ok) return label
    const { name } = label
    return changeCredentials(scope, account, async (user) => {
      this.#only(await scope.db.update(passkeys).set({ name }).where(own(user, id)).returning())
      await record(scope, 'passkey.rename', user, { name })
      return {}
    })
  }

  /** Refused if it is the account's last way in. */
  remove(account: User, id: number): Promise<Outcome> {
    const scope = this.#scope
    return changeCredentials(scope, account, async (user) => {
      const { name } = this.#only(await scope.db.delete(passkeys).where(own(user, id)).returning())
      await requireLogonMethod(scope, user)
      await announce(scope, user, REMOVED, { name })
      return {}
    })
  }

  optionsForLogon(): Promise<object> {
    return optionsToSign(this.#ifOn())
  }

  /** The account that this answer opens. `logon` decides whether it gets in. Throttled. */
  async authenticate(response: string): Promise<User | undefined> {
    const scope = this.#ifOn()
    const { db, throttles, users, clock } = scope
    await throttles.count(strangerCounters(scope))
    const signed = parseSigned(response)
    const isIt = eq(passkeys.credentialId, signed?.id ?? '')
    const [row] = await db.select().from(passkeys).where(isIt)
    const user = row && (await users.byId(row.userId))
    const counter = signed && row && (await verifySigned(scope, signed, toCredential(row)))
    if (counter === undefined)
      return void (await record(scope, 'logon.fail', user, { way: 'passkey' }))
    await throttles.refund(strangerCounters(scope))
    const used = await db
      .update(passkeys)
      .set({ counter: sql`greatest(counter, ${counter})`, lastUsedAt: clock() })
      .where(isIt)
      .returning()
    return used.length > 0 ? user : undefined
  }

  async #rowsOf({ id }: User): Promise<Row[]> {
    return this.#scope.db
      .select()
      .from(passkeys)
      .where(eq(passkeys.userId, id))
      .orderBy(passkeys.id)
  }

  #only([row]: Row[]): Row {
    return row ?? refuse('form', this.#scope.caller.t('This has been removed already.'))
  }

  #ifOn(): PasskeyScope {
    if (passkeysAreOn(this.#scope.config, this.#scope.siteUrl)) return this.#scope
    throw new Refusal(this.#scope.caller.t('This is switched off on this site.'))
  }
}

function own(user: User, id: number): SQL {
  return sql`${and(eq(passkeys.userId, user.id), eq(passkeys.id, Number.isSafeInteger(id) ? id : 0))}`
}

function toCredential({
  credentialId,
  publicKey,
  counter,
}: Row): Parameters<typeof verifySigned>[2] {
  return {
    id: credentialId,
    publicKey: new Uint8Array(Buffer.from(publicKey, 'base64url')),
    counter,
  }
}
