import { group, members } from '../../access/gates.ts'
import { ADMIN_GROUP } from '../../accounts/groups/administrators.ts'
import type { Settings } from '../../settings.ts'
import { type FeatureActions, yieldedNames } from '../../shared/feature-actions.ts'
import { didYouMean, SetupError } from '../../shared/setup-error.ts'
import type { Context } from '../context.ts'
import { checkTargets } from './check-targets.ts'
import { discoverBuiltIns, discoverLayoutScript, discoverSite, type Found } from './discover.ts'
import { familyRoutes, ownStatic } from './families.ts'
import { type Route, Routes } from './routes.ts'

/** The actions that a listed action's pages and mails lead to. Each feature adds its own. */
const COMPANIONS: Record<string, string[]> = {
  logon: ['logoff'],
  register: ['verify'],
  profile: ['verify'],
  emailpw: ['resetpw'],
  // An account without a password confirms by logging on again.
  confirm: ['logoff'],
  admin: ['setup', 'resetpw'],
}

const NO_ACTIONS: Found = { scripts: new Map(), controls: new Map() }

/** Lays the site's actions over the built-ins, and narrows them to the config's list. */
export async function buildRoutes(
  root: string,
  config: Settings,
  featuresFor: (all: Route<Context>[]) => FeatureActions[],
  extra: Route<Context>[],
): Promise<Routes<Context>> {
  const builtIn = await discoverBuiltIns()
  const site = await discoverSite(root)
  const names = [builtIn, site].flatMap((found) => [
    ...found.scripts.keys(),
    ...found.controls.keys(),
  ])
  const all = new Map(names.map((name) => [name, routeOf(name, builtIn, site)]))
  for (const route of familyRoutes(all, site)) all.set(route.name, route)
  const features = featuresFor([...all.values()])
  const off = features.flatMap(({ isOn, names }) => (isOn ? [] : names))
  const isOwn = (name: string): boolean =>
    site.scripts.has(name) || site.controls.has(name) || all.get(name)?.member !== undefined
  for (const name of off) if (!isOwn(name)) all.delete(name)
  for (const name of yieldedNames(features))
    if (all.has(name) && !all.get(name)?.member) all.set(name, routeOf(name, NO_ACTIONS, site))
  const table = config.actions
    ? narrow(
        all,
        config.actions.filter((name) => all.has(name) || !off.includes(name)),
        config,
        features,
      )
    : all
  checkTargets(table, config)
  for (const route of extra) table.set(route.name, route)

  const adminLast = (a: Route<Context>, b: Route<Context>): number =>
    Number(isAdministrative(a.name)) - Number(isAdministrative(b.name))
  const menu = [...table.values()].sort(adminLast).flatMap((route) => {
    const { name, script } = route
    const isListed = config.navigation.some(({ to }) => to === name)
    return script?.menu && ownStatic(route, script, 'menu') && !isListed
      ? [{ label: script.menu, to: name }]
      : []
  })
  return new Routes(
    table,
    config.actions?.[0] ?? 'home',
    [...config.navigation, ...menu],
    {
      header: await discoverLayoutScript(root, 'header'),
      footer: await discoverLayoutScript(root, 'footer'),
    },
    // Whoever must change their password can do so, even where nobody else is offered that.
    [...all.values()].filter(({ name }) => name === 'changepw' && !table.has(name)),
  )
}

function routeOf(name: string, builtIn: Found, site: Found): Route<Context> {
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

export function isAdministrative(name: string): boolean {
  return `${name}/`.startsWith('admin/')
}

function narrow(
  all: Map<string, Route<Context>>,
  listed: readonly string[],
  { destinations: { afterLogon } }: Settings,
  features: FeatureActions[],
): Map<string, Route<Context>> {
  const unknown = listed.find((name) => !all.has(name))
  if (unknown) {
    throw new SetupError(
      `The config's actions list "${unknown}", which is no action.${didYouMean(unknown, all.keys()) || ` Create actions/${unknown}.ts, or take it off the list.`}`,
    )
  }
  const kept = new Set([...listed, ...features.flatMap(({ alwaysKept = [] }) => alwaysKept)])
  const companions = [COMPANIONS, ...features.map(({ companions = {} }) => companions)].flatMap(
    (each) => Object.entries(each),
  )
  for (const name of kept) {
    if (!all.has(name)) continue
    if (name === 'logon' || name === 'register') kept.add(afterLogon)
    if (all.get(name)?.isSensitive || all.get(name)?.script?.sensitive) kept.add('confirm')
    if (name === 'admin')
      for (const page of [...all.keys()].filter(isAdministrative)) kept.add(page)
    for (const each of all.values()) if (each.member?.root === name) kept.add(each.name)
    for (const [leader, followers] of companions)
      if (leader === name) for (const follower of followers) kept.add(follower)
  }
  return new Map([...all].filter(([name]) => kept.has(name)))
}
