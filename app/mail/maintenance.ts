import { and, eq, lt, ne } from 'drizzle-orm'
import type { Database } from '../../db/drizzle.ts'
import { daysBefore } from '../shared/clock.ts'
import type { Expired } from '../shared/expired.ts'
import { type Finding, ok, warnIf, when } from '../shared/finding.ts'
import { secretIdsIn } from '../shared/secrets/site-secret.ts'
import type { SiteUrl } from '../shared/site-url.ts'
import type { MailSettings } from './settings.ts'
import { smtpWarnings } from './smtp-warnings.ts'
import { outbox } from './tables.ts'
import { checkSmtp } from './transports.ts'

/** No link lives longer than this, and each goes when its mail does. */
const KEPT_DAYS = 30

export function expiredMail(now: Date): Expired[] {
  return [[outbox, and(ne(outbox.status, 'queued'), lt(outbox.dueAt, daysBefore(now, KEPT_DAYS)))]]
}

export async function examineOutbox(db: Database): Promise<Finding[]> {
  const failed = await db.$count(outbox, eq(outbox.status, 'failed'))
  return warnIf(
    failed,
    `Mails that could not be delivered: ${failed}.`,
    'See why, and retry them, under Admin, Mail.',
  )
}

/** A mail that has failed for good does not count. */
export function secretsOfMail(db: Database): Promise<string[]> {
  return secretIdsIn(db, outbox.sealed, eq(outbox.status, 'queued'))
}

export async function examineSmtp(smtpUrl: string | undefined): Promise<Finding[]> {
  if (!smtpUrl) return []
  return checkSmtp(smtpUrl).then(
    () => [ok('The mail server answers.')],
    (error: Error) =>
      when(true, 'error', `The mail server cannot be used: ${error.message}.`, 'Check SMTP_URL.'),
  )
}

export function mailWarnings(
  { adminEmail }: MailSettings,
  siteUrl: SiteUrl,
  smtpUrl: string | undefined,
): Finding[] {
  return [
    ...warnIf(!smtpUrl, 'No mail is sent, so nobody can reset a password.', 'Set SMTP_URL.'),
    ...smtpWarnings(smtpUrl).flatMap(({ text, fix }) => warnIf(true, text, fix)),
    ...warnIf(
      !adminEmail,
      `Mail comes from noreply@${siteUrl.hostname}.`,
      'Set adminEmail in the config.',
    ),
  ]
}
