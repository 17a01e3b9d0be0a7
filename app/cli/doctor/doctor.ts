import { examineSmtp } from '../../mail/maintenance.ts'
import type { Setup } from '../../portal/options.ts'
import { loadSite } from '../../portal/site.ts'
import { type Finding, ok } from '../../shared/finding.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { explain, isDebugging, summarise } from '../explain.ts'
import { readSetup, type SiteFlags } from '../site.ts'
import { examineDatabase } from './database.ts'
import { productionWarnings } from './production-warnings.ts'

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
  for (const check of [
    examineSite,
    examineDatabase,
    () => examineSmtp(setup.environment.smtpUrl),
  ]) {
    findings.push(...(await check(setup).catch((error: unknown) => [failure(error)])))
  }
  return [...findings, ...productionWarnings(setup)]
}

async function examineSite(setup: Setup): Promise<Finding[]> {
  const { routes } = await loadSite(setup)
  return [ok(`The settings, the templates and ${routes.names.length} actions load.`)]
}

/** Portico's own errors end with their fix. */
function failure(error: unknown): Finding {
  if (isDebugging()) console.error(explain(error))
  return { level: 'error', text: summarise(error) }
}
