import { members } from '../../access/gates.ts'
import { passes } from '../../access/visit.ts'
import type { Context } from '../context.ts'
import { addressOf } from '../routing/addresses.ts'
import { isActionName } from '../routing/routes.ts'

export interface NavigationLink {
  label: string
  href: string
  isCurrent: boolean
}

/** The header's links, without those that this user's gates would refuse. */
export function navigationOf(context: Context): NavigationLink[] {
  const { routes } = context.services
  return routes.menu
    .filter(
      ({ to }) => !isActionName(to) || passes(routes.find(to)?.gate ?? members, context.inquire()),
    )
    .map(({ label, to }) => ({
      label: context.t(label),
      href: addressOf(context, to),
      isCurrent: `${context.request.action}/`.startsWith(`${to}/`),
    }))
}
