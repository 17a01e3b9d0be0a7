import { relative } from 'node:path'
import { diversionFor } from '../access/conditions.ts'
import { GateCheck, nameOf, passes } from '../access/visit.ts'
import type { User } from '../accounts/users/user.ts'
import { diversionsOf } from '../portal/registry.ts'
import { loadSite } from '../portal/site.ts'
import { ANONYMOUS_NAME, fold } from '../shared/fold.ts'
import type { Context } from '../web/context.ts'
import type { ActionFile, Route } from '../web/routing/routes.ts'
import { type CommandScope, requireUser, withAccounts } from './accounts/with-accounts.ts'
import { readFiles, type SiteFlags } from './site.ts'
import { printList } from './table.ts'

export async function listRoutes(
  flags: SiteFlags & { json?: boolean; as?: string },
): Promise<void> {
  const setup = await readFiles(flags)
  const { routes } = await loadSite(setup)
  const { paths } = setup.environment.siteUrl
  const sourceOf = (file: ActionFile<unknown> | undefined): string | null =>
    file ? (file.isBuiltIn ? 'built in' : relative(setup.root, file.path)) : null
  const describe = ({
    name,
    files,
    gate,
    controlGate,
    script,
    control,
  }: Route<Context>): Record<string, unknown> => ({
    action: name,
    ...(paths && { path: paths.pathsOf(name)[0] ?? `/?action=${name}` }),
    script: sourceOf(files.script),
    control: sourceOf(files.control),
    gate: [...new Set([gate, controlGate ?? gate])].map(nameOf).join('; Control also '),
    tokens:
      [script?.bearerAuth && 'Script', control?.bearerAuth && 'Control']
        .filter(Boolean)
        .join(', ') || null,
    builtIn: Object.values(files).every((file) => !file || file.isBuiltIn),
  })
  const { as: name } = flags
  if (name === undefined) return printList(routes.all.map(describe), flags)

  await withAccounts(flags, async (accounts, scope) => {
    const user =
      fold(name) === ANONYMOUS_NAME ? scope.users.anonymous : await requireUser(accounts, name)
    printList(
      routes.all.map((route) => ({ ...describe(route), reach: reachOf(scope, user, route) })),
      flags,
    )
  })
}

/** As for a request from this machine. */
function reachOf(
  { config, rules, clock }: Pick<CommandScope, 'clock' | 'config' | 'rules'>,
  user: User,
  { name, gate, controlGate }: Route<Context>,
): string {
  if (user.status !== 'active') return `no: the account is ${user.status}`
  const request = {
    action: name,
    address: '127.0.0.1',
    isAddressInDoubt: false,
    headers: new Headers(),
    notes: {},
  }
  const check = new GateCheck(user, request, clock(), rules)
  const diversion = diversionFor(diversionsOf(config), check, name)
  if (diversion) return `no: diverted to ${diversion.divert}`
  if (!passes(gate, check))
    return check.redirection?.action ? `no: sent to ${check.redirection.action}` : 'no'
  return controlGate && !passes(controlGate, check) ? 'Script only' : 'yes'
}
