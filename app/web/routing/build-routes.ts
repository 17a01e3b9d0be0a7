import { group, members } from '../../access/gates.ts'
import { ADMIN_GROUP } from '../../accounts/users/transact.ts'
import type { Settings } from '../../settings.ts'
import type { SiteUrl } from '../../shared/site-url.ts'
import { didYouMean, SetupError } from '../../shared/setup-error.ts'
import { checkTargets } from './check-targets.ts'
import { discoverBuiltIns, discoverLayoutScript, discoverSite, type Found } from './discover.ts'
import { actionsSwitchedOff } from './features.ts'
import { type Route, Routes } from './routes.ts'

/** The actions that a listed action's pages and mails lead to. */
const COMPANIONS: Record<string, string[]> = {
  logon: ['logoff', 'logon/link', 'logon/provider'],
  'logon/link': ['resetpw'],
  'logon/provider': ['logon/return'],
  register: ['verify'],
  profile: ['verify', 'account/providers'],
  'account/providers': ['logon/return'],
  'account/security': ['account/totp', 'account/passkeys', 'account/tokens'],
  'account/passkeys': ['logon/passkey'],
  'admin/users/impersonate': ['account/unimpersonate'],
  emailpw: ['resetpw'],
  // An account without a password confirms by logging on again.
  confirm: ['logoff'],
  admin: ['setup', 'resetpw'],
}

/** Lays the site's actions over the built-ins, and narrows them to the config's list. */
export async function buildRoutes(
  root: string,
  config: Settings,
  siteUrl: SiteUrl,
  extra: Route[],
): Promise<Routes> {
  const builtIn = await discoverBuiltIns()
  const site = await discoverSite(root)
  const names = [builtIn, site].flatMap((found) => [
    ...found.scripts.keys(),
    ...found.controls.keys(),
  ])
  const all = new Map(names.map((name) => [name, routeOf(name, builtIn, site)]))
  const off = actionsSwitchedOff(config, siteUrl, [...all.values()])
  for (const name of off) if (!site.scripts.has(name) && !site.controls.has(name)) all.delete(name)
  const table = config.actions
    ? narrow(
        all,
        config.actions.filter((name) => all.has(name) || !off.includes(name)),
        config,
      )
    : all
  checkTargets(table, config)
  for (const route of extra) table.set(route.name, route)

  const adminLast = (a: Route, b: Route): number =>
    Number(isAdministrative(a.name)) - Number(isAdministrative(b.name))
  const menu = [...table.values()]
    .sort(adminLast)
    .flatMap(({ name, script }) =>
      script?.menu && !config.navigation.some(({ to }) => to === name)
        ? [{ label: script.menu, to: name }]
        : [],
    )
  return new Routes(
    table,
    config.actions?.[0] ?? 'home',
    [...config.navigation, ...menu],
    {
      header: await discoverLayoutScript(root, 'header'),
      footer: await discoverLayoutScript(root, 'footer'),
    },
    siteUrl,
    // Whoever must change their password can do so, even where nobody else is offered that.
    [...all.values()].filter(({ name }) => name === 'changepw' && !table.has(name)),
  )
}

function routeOf(name: string, builtIn: Found, site: Found): Route {
  const script = site.scripts.get(name) ?? builtIn.scripts.get(name)
  const control = site.controls.get(name) ?? builtIn.controls.get(name)
  const scriptGate = script?.actionClass.access ?? builtIn.scripts.get(name)?.actionClass.access
  const controlGate = control?.actionClass.access ?? builtIn.controls.get(name)?.actionClass.access
  const fallback = isAdministrative(name) ? group(ADMIN_GROUP) : members
  return {
    name,
    script: script?.actionClass,
    control: control?.actionClass,
    gate: (script ? scriptGate : controlGate) ?? fallback,
    controlGate: script && controlGate,
    // A replacement does not lose this by saying nothing.
    isSensitive: Boolean(
      script?.actionClass.sensitive ||
        (control?.actionClass.sensitive ?? builtIn.controls.get(name)?.actionClass.sensitive),
    ),
    files: { script, control },
  }
}

function isAdministrative(name: string): boolean {
  return `${name}/`.startsWith('admin/')
}

function narrow(
  all: Map<string, Route>,
  listed: readonly string[],
  { destinations: { afterLogon }, totp }: Settings,
): Map<string, Route> {
  const unknown = listed.find((name) => !all.has(name))
  if (unknown) {
    throw new SetupError(
      `The config's actions list "${unknown}", which is no action.${didYouMean(unknown, all.keys()) || ` Create actions/${unknown}.ts, or take it off the list.`}`,
    )
  }
  // Any action may log somebody on, and nobody must be locked out by a code that cannot be given.
  const kept = new Set([
    ...listed,
    'logon/code',
    ...(totp !== false && totp.requiredFor ? ['account/totp'] : []),
  ])
  for (const name of kept) {
    if (!all.has(name)) continue
    if (name === 'logon' || name === 'register') kept.add(afterLogon)
    if (all.get(name)?.isSensitive || all.get(name)?.script?.sensitive) kept.add('confirm')
    if (name === 'admin')
      for (const page of [...all.keys()].filter(isAdministrative)) kept.add(page)
    if (Object.hasOwn(COMPANIONS, name))
      COMPANIONS[name]?.forEach((companion) => void kept.add(companion))
  }
  return new Map([...all].filter(([name]) => kept.has(name)))
}
