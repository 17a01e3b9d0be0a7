import { and, eq, lt } from 'drizzle-orm'
import { record } from '../../accounts/audit/record.ts'
import { actingAs, type Caller } from '../../accounts/users/caller.ts'
import type { User } from '../../accounts/users/user.ts'
import { phrase, type Translating } from '../../shared/languages/phrase.ts'
import { type Failure, fail, type Outcome } from '../../shared/outcome.ts'
import { digestOf } from '../../shared/secrets/tokens.ts'
import type { Uses } from '../../shared/services.ts'
import { announce, type Notice } from '../credentials/credentials.ts'
import type { SecondFactor } from '../logon/scope.ts'
import { bareCode, newRecoveryCodes, stepOf } from './codes.ts'
import type { TotpScope } from './scope.ts'
import type { TotpSettings } from './settings.ts'
import { recoveryCodes, totpSecrets } from './tables.ts'

const RECOVERED: Notice = {
  event: 'totp.recover',
  text: phrase('One of your recovery codes was used.'),
}

const LONGEST_APP_CODE = 8

export function totpFactor(
  scopeOf: (caller: Caller) => TotpScope,
  { totp }: TotpSettings,
): SecondFactor {
  return {
    isNeededBy: (user) => totp !== false && user.hasTotp,
    checkToConfirm: (caller, user, code) => checkCodeToConfirm(scopeOf(caller), user, code),
  }
}

/** Spends a code from the account's app, or one of its recovery codes. Throttled. */
export async function spendCode(scope: TotpScope, user: User, typed: string): Promise<boolean> {
  const code = bareCode(typed)
  const isRecovery = code.length > LONGEST_APP_CODE
  // Apart from the account's other counters, which a right password or a reset clears, and from
  // each other, so that a thief who has the password cannot keep its owner from recovering.
  const kind = isRecovery ? 'recovery code' : 'code'
  const counters = [{ subject: `codes of ${user.id}`, kind, rate: scope.config.throttles.codes }]
  await scope.throttles.count(counters)
  const isRight = await (isRecovery ? spendRecoveryCode : spendAppCode)(scope, user, code)
  if (!isRight) scope.throttles.keepCounted(counters)
  await (isRight ? scope.throttles.refund(counters) : record(scope, 'totp.fail', user))
  return isRight
}

/** For someone who has just given their password again. Only the config's `askToConfirm` wants more. */
async function checkCodeToConfirm(scope: TotpScope, user: User, code = ''): Promise<Outcome> {
  const { totp } = scope.config
  const isNeeded = totp !== false && totp.askToConfirm && user.hasTotp
  if (!isNeeded || (code && (await spendCode(scope, user, code)))) return { ok: true }
  return wrongCode(scope, 'current_code')
}

export function wrongCode({ caller: { t } }: Translating, field = 'code'): Failure {
  return fail(field, t('This code is wrong, or was already used.'))
}

export function sealSecret({ keyring }: Uses<'keyring'>, userId: number, secret: unknown): string {
  return keyring.seal(`totp ${userId}`, secret)
}

/** Replaces the account's recovery codes. Only their digests are kept. */
export async function storeRecoveryCodes({ db }: Uses<'db'>, { id }: User): Promise<string[]> {
  const codes = await newRecoveryCodes()
  await db.delete(recoveryCodes).where(eq(recoveryCodes.userId, id))
  await db
    .insert(recoveryCodes)
    .values(codes.map((code) => ({ userId: id, digest: digestOf(bareCode(code)) })))
  return codes
}

async function spendAppCode(scope: TotpScope, { id }: User, code: string): Promise<boolean> {
  const { db, keyring, clock, log, config } = scope
  const isTheirs = eq(totpSecrets.userId, id)
  const [row] = await db.select().from(totpSecrets).where(isTheirs)
  if (!row) return false
  const secret = keyring.unseal(`totp ${id}`, row.sealed)
  if (typeof secret !== 'string') {
    log.error({ user: id }, 'An authenticator secret needs an earlier secret in OLD_SITE_SECRETS')
    return false
  }
  const lastStep = await stepOf(
    secret,
    code,
    clock(),
    config.totp !== false && config.totp.allowDrift,
  )
  if (lastStep === undefined) return false
  // Of two requests with one code, only the first finds an earlier step.
  const spent = await db
    .update(totpSecrets)
    .set({ lastStep })
    .where(and(isTheirs, lt(totpSecrets.lastStep, lastStep)))
    .returning()
  return spent.length > 0
}

function spendRecoveryCode(scope: TotpScope, user: User, code: string): Promise<boolean> {
  return scope.db.transaction(async () => {
    const spent = await scope.db
      .delete(recoveryCodes)
      .where(and(eq(recoveryCodes.userId, user.id), eq(recoveryCodes.digest, digestOf(code))))
      .returning()
    if (spent.length > 0) await announce(actingAs(scope, user), user, RECOVERED)
    return spent.length > 0
  })
}
