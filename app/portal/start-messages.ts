import { hasAdministrator } from '../accounts/groups/administrators.ts'
import { scopeForOwnCode } from '../api/site-api.ts'
import { makeSetupLink } from '../features/registration/first-administrator.ts'
import type { WebServices } from '../web/context.ts'
import { MAILBOX_ACTION } from '../web/mailbox-page.ts'

/** The lines for the console when a site has started. */
export async function startMessages(services: WebServices): Promise<string[]> {
  const { siteUrl, routes, isDevelopment } = services
  const scope = scopeForOwnCode(services)
  const lines: string[] = []
  if (routes.find('admin') && !(await hasAdministrator(scope))) {
    // A production log is kept and read by others, so it never gets a link.
    lines.push(
      isDevelopment
        ? `There is no administrator yet. Become one, within 30 minutes, at ${await makeSetupLink(scope)}`
        : 'There is no administrator yet. Add one with: npx portico user add NAME --email EMAIL --group admin --password-stdin',
    )
  }
  if (routes.find(MAILBOX_ACTION))
    lines.push(`Mail arrives at ${siteUrl.origin}${siteUrl.action(MAILBOX_ACTION)}`)
  return [`Ready at ${siteUrl.href}`, ...lines]
}
