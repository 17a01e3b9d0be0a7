import { phrase } from '../../shared/languages/phrase.ts'
import type { Context } from '../context.ts'
import type { Menu } from '../routing/routes.ts'

const BUILT_IN = {
  admin: phrase('Overview'),
  'admin/users': phrase('Users'),
  'admin/groups': phrase('Groups'),
  'admin/teams': phrase('Teams'),
  'admin/invitations': phrase('Invitations'),
  'admin/approvals': phrase('Approvals'),
  'admin/mail': phrase('Mail'),
  'admin/jobs': phrase('Jobs'),
  'admin/audit': phrase('Audit log'),
}

/** Portico's own, and then the pages of the site's models under `admin/`. */
export function adminTabs({ services: { routes, config } }: Context): Menu {
  // While a feature is off, its name is the site's to use for something else.
  const off = [!config.jobs.folder && 'admin/jobs', !config.teams && 'admin/teams']
  const builtIn = Object.entries(BUILT_IN)
    .filter(([to]) => routes.has(to) && !off.includes(to) && !routes.find(to)?.member)
    .map(([to, [label]]) => ({ to, label }))
  const own = routes.families
    .filter(({ root }) => root.startsWith('admin/'))
    .map(({ root, rootScript, family }) => ({ to: root, label: rootScript.menu ?? family.label }))
  return [...builtIn, ...own]
}
