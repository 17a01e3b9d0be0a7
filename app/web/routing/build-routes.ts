import { administrators, anyone, guests, members } from '../../access/gates.ts'
import type { Settings } from '../../config/settings.ts'
import { didYouMean, SetupError } from '../../runtime/setup-error.ts'
import { discoverBuiltIns, discoverLayoutScript, discoverSite, type Found } from './discover.ts'
import { isActionName, type Route, Routes } from './routes.ts'

/** The actions that a listed action's pages and mails lead to. */
const COMPANIONS: Record<string, string[]> = {
  logon: ['logoff'],
  register: ['verify'],
  profile: ['verify'],
  emailpw: ['resetpw'],
}

/** Lays the site's actions over the built-ins, and narrows them to the config's list. */
export async function buildRoutes(root: string, config: Settings, extra: Route[]): Promise<Routes> {
  const builtIn = await discoverBuiltIns()
  const site = await discoverSite(root)
  const names = [builtIn, site].flatMap((found) => [
    ...found.scripts.keys(),
    ...found.controls.keys(),
  ])
  const all = new Map(names.map((name) => [name, routeOf(name, builtIn, site)]))
  const table = config.actions ? narrow(all, config.actions, config.destinations) : all
  checkTargets(table, config)
  for (const route of extra) table.set(route.name, route)

  const menu = [...table.values()].flatMap(({ name, script }) =>
    script?.menu && !config.navigation.some(({ to }) => to === name)
      ? [{ label: script.menu, to: name }]
      : [],
  )
  return new Routes(table, config.actions?.[0] ?? 'home', [...config.navigation, ...menu], {
    header: await discoverLayoutScript(root, 'header'),
    footer: await discoverLayoutScript(root, 'footer'),
  })
}

function routeOf(name: string, builtIn: Found, site: Found): Route {
  const script = site.scripts.get(name) ?? builtIn.scripts.get(name)
  const control = site.controls.get(name) ?? builtIn.controls.get(name)
  const scriptGate = script?.actionClass.access ?? builtIn.scripts.get(name)?.actionClass.access
  const controlGate = control?.actionClass.access ?? builtIn.controls.get(name)?.actionClass.access
  const fallback = name.startsWith('admin/') ? administrators : members
  return {
    name,
    script: script?.actionClass,
    control: control?.actionClass,
    gate: (script ? scriptGate : controlGate) ?? fallback,
    controlGate: script && controlGate,
    files: { script, control },
  }
}

function narrow(
  all: Map<string, Route>,
  listed: readonly string[],
  { afterLogon }: Settings['destinations'],
): Map<string, Route> {
  const unknown = listed.find((name) => !all.has(name))
  if (unknown) {
    throw new SetupError(
      `The config's actions list "${unknown}", which is no action.${didYouMean(unknown, all.keys()) || ` Create actions/${unknown}.ts, or take it off the list.`}`,
    )
  }
  const kept = new Set(listed)
  for (const name of kept) {
    if (name === 'logon' || name === 'register') kept.add(afterLogon)
    if (Object.hasOwn(COMPANIONS, name))
      COMPANIONS[name]?.forEach((companion) => void kept.add(companion))
  }
  return new Map([...all].filter(([name]) => kept.has(name)))
}

/** A destination or a link that leads nowhere would only show when somebody follows it. */
function checkTargets(table: Map<string, Route>, { destinations, navigation }: Settings): void {
  const canRefuse = [...table.values()].some(({ gate }) => gate !== anyone && gate !== guests)
  const targets: [setting: string, target: string, isUsed: boolean][] = [
    ['destinations.afterLogon', destinations.afterLogon, table.has('logon')],
    ['destinations.afterLogoff', destinations.afterLogoff, table.has('logoff')],
    ['destinations.refused', destinations.refused, canRefuse],
    ...navigation.map(({ to }): [string, string, boolean] => ['navigation', to, true]),
  ]
  for (const [setting, target, isUsed] of targets) {
    const exists = isActionName(target)
      ? table.get(target)?.script
      : /^(\/|https?:\/\/)/.test(target)
    if (!isUsed || exists) continue
    throw new SetupError(
      `The config's ${setting} leads to "${target}", which is no page of this site.${didYouMean(target, table.keys())} Name an action that has a Script, and list it in "actions" if you narrow them.`,
    )
  }
  if (table.get(destinations.refused)?.gate === members) {
    throw new SetupError(
      `The config's destinations.refused is "${destinations.refused}", which visitors cannot open either. Give it "static access = anyone".`,
    )
  }
  if (table.get(destinations.afterLogon)?.gate === guests) {
    throw new SetupError(
      `The config's destinations.afterLogon is "${destinations.afterLogon}", which members cannot open. Choose another action.`,
    )
  }
}
