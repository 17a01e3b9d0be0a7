import { getTableConfig } from 'drizzle-orm/pg-core'
import { keysIn, type RowRule } from '../access/row-rules.ts'
import type { TeamSettings } from '../features/teams/settings.ts'
import { didYouMean } from '../shared/setup-error.ts'
import type { Field } from './field.ts'
import type { ModelTable } from './options.ts'

interface Declared {
  table: ModelTable
  fields: Field[]
  team: Field | undefined
  rules: Record<string, RowRule[]>
  refuse(problem: string): never
}

export function checkTeam(definition: Declared, namesTeamRow: (field: Field) => boolean): void {
  const { team, fields, table } = definition
  if (!team) return
  if (team.type !== 'team')
    definition.refuse(`its team, "${team.key}", needs .references(() => teams.id) in the table.`)
  const { uniqueConstraints, indexes } = getTableConfig(table)
  const keys = [
    ...fields.filter(({ column }) => column.isUnique).map(({ column }) => [column]),
    ...uniqueConstraints.map(({ columns }) => columns),
    ...indexes.filter(({ config }) => config.unique).map(({ config }) => config.columns),
  ].map(namesIn)
  // Being told that a value is taken would show what another team has.
  for (const names of keys) {
    const inKey = fields.filter(({ column }) => names.includes(column.name))
    const isInside = inKey.some(
      (field) => field === team || namesTeamRow(field) || field.options.uniqueAcrossTeams,
    )
    const typed = inKey.find(({ options, isComputed }) => !options.readOnly && !isComputed)
    if (typed && !isInside)
      definition.refuse(
        `"${typed.key}" is unique across all teams. Write unique().on(table.${team.key}, table.${typed.key}), or give the field uniqueAcrossTeams: true.`,
      )
  }
}

/** A wrong role would shut everybody out in silence. */
export function checkRoles(definition: Declared, { teams }: TeamSettings): void {
  const lists = Object.values(definition.rules)
    .flat()
    .flatMap(keysIn)
    .map(({ roles }) => roles)
    .filter((each) => each !== undefined)
  if (!definition.team && lists.length === 0) return
  if (!teams) definition.refuse('it needs teams. Add teams: true to the config.')
  const unknown = lists.flat().find((role) => !teams.roles.includes(role))
  if (unknown !== undefined)
    definition.refuse(
      `inTeam names the role "${unknown}", which the config's teams.roles does not list.${didYouMean(unknown, teams.roles)}`,
    )
}

/** An index may be on an expression, such as `lower(name)`. */
function namesIn(parts: readonly unknown[]): string[] {
  return parts.flatMap((part) => {
    const { name, queryChunks }: { name?: unknown; queryChunks?: unknown[] } = Object(part)
    return queryChunks ? namesIn(queryChunks) : typeof name === 'string' ? [name] : []
  })
}
