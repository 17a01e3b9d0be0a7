import { checkSmtp } from '../../mail/transports.ts'
import type { Setup } from '../../portal/options.ts'
import { loadSite } from '../../portal/site.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { readSetup, type SiteFlags } from '../site.ts'
import { examineDatabase } from './database.ts'
import { type Finding, failure, ok, when } from '../../shared/finding.ts'
import { findHazards } from './hazards.ts'

export async function doctor(flags: SiteFlags & { json?: boolean }): Promise<void> {
  const findings = await readSetup(flags).then(examine, (error: unknown) => [failure(error)])
  if (flags.json) console.log(JSON.stringify(findings, null, 2))
  else
    for (const { level, text, fix = '' } of findings)
      console.log(`${level.padEnd(8)} ${text} ${fix}`.trimEnd())
  const errors = findings.filter(({ level }) => level === 'error').length
  if (errors > 0) throw new SetupError(`Errors found: ${errors}.`)
}

async function examine(setup: Setup): Promise<Finding[]> {
  const findings: Finding[] = []
  for (const check of [examineSite, examineDatabase, examineMail]) {
    findings.push(...(await check(setup).catch((error: unknown) => [failure(error)])))
  }
  return [...findings, ...findHazards(setup)]
}

async function examineSite(setup: Setup): Promise<Finding[]> {
  const { routes } = await loadSite(setup)
  return [ok(`The settings, the templates and ${routes.names.length} actions load.`)]
}

async function examineMail({ environment: { smtpUrl } }: Setup): Promise<Finding[]> {
  if (!smtpUrl) return []
  return checkSmtp(smtpUrl).then(
    () => [ok('The mail server answers.')],
    (error: Error) =>
      when(true, 'error', `The mail server cannot be used: ${error.message}.`, 'Check SMTP_URL.'),
  )
}
