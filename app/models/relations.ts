import { type Column, type SQL, sql } from 'drizzle-orm'
import { publicUsers as users } from '../../db/schema.ts'
import { type Answer, allOf, combine, join, type RowRule, withKeys } from '../access/row-rules.ts'
import { teams } from '../features/teams/tables.ts'
import { SetupError } from '../shared/setup-error.ts'
import { Access } from './access.ts'
import type { Asker } from './asker.ts'
import { faultInKey } from './check-rules.ts'
import { Definition, relatedTo } from './definition.ts'
import { type Field, isRelation } from './field.ts'
import type { AnyModel, ModelTable } from './options.ts'

/** The rows that a field can name, as one asker sees them. */
export interface Target {
  table: ModelTable
  title: SQL<string>
  /** Whose titles they may see. */
  visible: Answer
}

export function targetOf(field: Field, asker: Asker): Target {
  const related = relatedTo(field)
  if (field.type === 'team') return { table: teams, title: sql`${teams.name}`, visible: true }
  if (!related) return { table: users, title: sql`${users.username}`, visible: true }
  const access = new Access(related, asker)
  return { table: related.table, title: titleOf(access), visible: access.allows('read') }
}

function titleOf({ definition: { title, table }, fields, asker }: Access): SQL<string> {
  const byId = sql<string>`'#' || ${table.id}`
  if (!title || !fields.includes(title)) return byId
  return sql`coalesce(nullif(${textOf(title, asker)}::text, ''), ${byId})`
}

function textOf(field: Field, asker: Asker): SQL {
  const { column, type } = field
  if (isRelation(field)) return titleAt(column, targetOf(field, asker))
  return type === 'dateTime'
    ? sql`to_char(${column}::timestamptz at time zone ${asker.language.timeZone}, 'YYYY-MM-DD HH24:MI')`
    : sql`${column}`
}

/** The title of the row that `column` names. Null if it names none that may be seen. */
export function titleAt(column: Column, { table, title, visible }: Target): SQL<string | null> {
  // The inner select keeps the two apart when a table refers to itself.
  return sql`(select related.title from (
    select ${table.id} as id, ${title} as title from ${table} where ${allOf(visible)}
  ) as related where related.id = ${column})`
}

/**
 * The rows whose parent the member may read, or else may `update`. Give a function for a model that is declared later.
 *
 * @example
 * read: through(comments.ticketId, Tickets)
 */
export function through(
  column: Column,
  parent: AnyModel | (() => AnyModel),
  operation: 'read' | 'update' = 'read',
): RowRule {
  let definition = typeof parent === 'function' ? undefined : Definition.of(parent)
  let isBeingAsked = false
  return withKeys([{ helper: 'through', column, target: definition?.table }], (visit) => {
    definition ??= laterParent(column, typeof parent === 'function' ? parent() : parent)
    const { table, rules } = definition
    if (isBeingAsked)
      definition.refuse(
        `its rule leads back to itself through "${column.name}". For a tree, keep the owner or the team in each row.`,
      )
    isBeingAsked = true
    try {
      const answer = join(
        'and',
        [...new Set(['read', operation] as const)].map((each) => combine('or', rules[each], visit)),
      )
      return answer && sql`${column} in (select ${table.id} from ${table} where ${allOf(answer)})`
    } finally {
      isBeingAsked = false
    }
  })
}

/** The key to a model that is declared later can only be checked when it is first used. */
function laterParent(column: Column, parent: AnyModel): Definition {
  const definition = Definition.of(parent)
  const fault = faultInKey({ helper: 'through', column, target: definition.table })
  if (fault) throw new SetupError(`A rule ${fault}`)
  return definition
}
