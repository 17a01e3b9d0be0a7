import { anyone, guests, members } from '../../access/gates.ts'
import type { Settings } from '../../settings.ts'
import { isActionName } from '../../shared/files/class-files.ts'
import { didYouMean, SetupError } from '../../shared/setup-error.ts'
import type { Context } from '../context.ts'
import type { Route } from './routes.ts'

type Target = [setting: string, target: string, isUsed: boolean]

/** A destination or a link that leads nowhere would only show when somebody follows it. */
export function checkTargets(
  table: Map<string, Route<Context>>,
  { destinations, navigation, conditions }: Settings,
): void {
  const canRefuse = [...table.values()].some(({ gate }) => gate !== anyone && gate !== guests)
  const targets: Target[] = [
    ['destinations.afterLogon', destinations.afterLogon, table.has('logon')],
    ['destinations.afterLogoff', destinations.afterLogoff, table.has('logoff')],
    ['destinations.refused', destinations.refused, canRefuse],
    ...destinations.landing.map(({ to }): Target => ['destinations.landing', to, true]),
    ...conditions.flatMap((each): Target[] =>
      'divert' in each ? [['conditions', each.divert, true]] : [],
    ),
    ...navigation.map(({ to }): Target => ['navigation', to, true]),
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
