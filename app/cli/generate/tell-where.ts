import type { Setup } from '../../portal/options.ts'

export function tellWhere({ config, environment: { siteUrl } }: Setup, actions: string[]): void {
  const address = config.readableUrls ? actions[0] : `?action=${actions[0]}`
  console.log(`\nWith "npm run dev" running, it is at ${siteUrl.href}${address}`)
  if (config.actions) console.log(`First add ${actions.join(', ')} to "actions" in app/config.ts.`)
}
