import type { Setup } from '../../portal/options.ts'

export function tellWhere({ config, environment: { siteUrl } }: Setup, actions: string[]): void {
  console.log(
    `\nWith "npm run dev" running, it is at ${siteUrl.origin}${siteUrl.action(actions[0])}`,
  )
  if (config.actions) console.log(`First add ${actions.join(', ')} to "actions" in app/config.ts.`)
}
