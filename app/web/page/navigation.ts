import { passes } from '../../access/visit.ts'
import type { Context } from '../context.ts'
import { addressOf } from '../routing/addresses.ts'
import type { Menu } from '../routing/routes.ts'
import type { NavigationLink } from './helper-types.ts'

/** A menu's links, without those that this user's gates would refuse. */
export function navigationOf(context: Context, menu: Menu): NavigationLink[] {
  const { routes } = context.services
  const { action } = context.request
  const check = context.gateCheck()
  const hasCloser = (parent: string): boolean =>
    menu.some(({ to }) => to.length > parent.length && `${action}/`.startsWith(`${to}/`))
  const links: NavigationLink[] = []
  for (const { label, to } of menu) {
    const route = routes.find(to)
    if (route && !passes(route.gate, check)) continue
    const isCurrent =
      action === to || (action.startsWith(to) && action[to.length] === '/' && !hasCloser(to))
    links.push({ to, label: context.t(label), href: addressOf(context, to), isCurrent })
  }
  return links
}
