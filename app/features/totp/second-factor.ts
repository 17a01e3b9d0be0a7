import { and, eq, lt, notLike } from 'drizzle-orm'
import { recoveryCodes, totpSecrets } from '../../../db/schema.ts'
import type { User } from '../../accounts/users/user.ts'
import { digestOf } from '../../shared/secrets/tokens.ts'
import { type Failure, fail, type Outcome } from '../../shared/outcome.ts'
import { actingAs, record } from '../../accounts/audit/record.ts'
import type { AccountServices, Scope } from '../../portal/services.ts'
import { announce } from '../credentials/credentials.ts'
import { bareCode, newRecoveryCodes, stepOf } from './codes.ts'

const LONGEST_APP_CODE = 8

/** Spends a code from the account's app, or one of its recovery codes. Throttled. */
export async function spendCode(scope: Scope, user: User, typed: string): Promise<boolean> {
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
export async function checkCodeToConfirm(scope: Scope, user: User, code = ''): Promise<Outcome> {
  const { totp } = scope.config
  const isNeeded = totp !== false && totp.askToConfirm && user.hasTotp
  if (!isNeeded || (code && (await spendCode(scope, user, code)))) return { ok: true }
  return wrongCode(scope, 'current_code')
}

export function wrongCode({ caller: { t } }: Scope, field = 'code'): Failure {
  return fail(field, t('This code is wrong, or was already used.'))
}

export function sealSecret({ keyring }: AccountServices, userId: number, secret: unknown): string {
  return keyring.seal(`totp ${userId}`, secret)
}

/** Replaces the account's recovery codes. Only their digests are kept. */
export async function storeRecoveryCodes({ db }: Scope, { id }: User): Promise<string[]> {
  const codes = await newRecoveryCodes()
  await db.delete(recoveryCodes).where(eq(recoveryCodes.userId, id))
  await db
    .insert(recoveryCodes)
    .values(codes.map((code) => ({ userId: id, digest: digestOf(bareCode(code)) })))
  return codes
}

/** Moves the secrets that one of `OLD_SITE_SECRETS` has sealed under today's, so that it can go. */
export async function resealSecrets(
  services: AccountServices,
  stopped: AbortSignal,
): Promise<void> {
  const { db, keyring } = services
  if (!keyring.hasOldSecrets) return
  const isOld = notLike(totpSecrets.sealed, `${keyring.id}.%`)
  for (const { userId, sealed } of await db.select().from(totpSecrets).where(isOld)) {
    if (stopped.aborted) return
    const secret = keyring.unseal(`totp ${userId}`, sealed)
    if (secret === undefined) continue
    await db
      .update(totpSecrets)
      .set({ sealed: sealSecret(services, userId, secret) })
      .where(and(eq(totpSecrets.userId, userId), eq(totpSecrets.sealed, sealed)))
  }
}

async function spendAppCode(scope: Scope, { id }: User, code: string): Promise<boolean> {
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

function spendRecoveryCode(scope: Scope, user: User, code: string): Promise<boolean> {
  return scope.db.transaction(async () => {
    const spent = await scope.db
      .delete(recoveryCodes)
      .where(and(eq(recoveryCodes.userId, user.id), eq(recoveryCodes.digest, digestOf(code))))
      .returning()
    if (spent.length > 0) await announce(actingAs(scope, user), 'totp.recover', user)
    return spent.length > 0
  })
}
