import { type Column, eq, type SQL, sql } from 'drizzle-orm'
import { publicUsers as users } from '../../db/schema.ts'
import { type Answer, allOf, combine, join, type RowRule } from '../access/row-rules.ts'
import { ADMIN_GROUP } from '../accounts/groups/administrators.ts'
import { memberships } from '../accounts/groups/tables.ts'
import { fold } from '../shared/fold.ts'
import { Access } from './access.ts'
import type { Asker } from './asker.ts'
import { Definition, listOf, relatedTo } from './definition.ts'
import type { Field } from './field.ts'
import type { AnyModel, ModelTable } from './options.ts'

/** The rows that a field can name, as one asker sees them. */
export interface Target {
  table: ModelTable
  title: SQL<string>
  /** Whose titles they may see. */
  visible: Answer
  /** Which they may pick. */
  offered: Answer
}

export function targetOf(field: Field, asker: Asker): Target {
  const related = relatedTo(field)
  if (!related)
    return {
      table: users,
      title: sql`${users.username}`,
      visible: true,
      offered: offeredUsers(field, asker),
    }
  const access = new Access(related, asker)
  const visible = access.allows('read')
  return { table: related.table, title: titleOf(access), visible, offered: visible }
}

export function titleOf({ definition: { title, table }, fields }: Access): SQL<string> {
  const byId = sql<string>`'#' || ${table.id}`
  return title && fields.includes(title)
    ? sql`coalesce(nullif(${title.column}::text, ''), ${byId})`
    : byId
}

/** The title of the row that `column` names. Null if it names none that may be seen. */
export function titleAt(column: Column, { table, title, visible }: Target): SQL<string | null> {
  // The inner select keeps the two apart when a table refers to itself.
  return sql`(select related.title from (
    select ${table.id} as id, ${title} as title from ${table} where ${allOf(visible)}
  ) as related where related.id = ${column})`
}

/**
 * The rows whose parent the member may read, or else may `update`.
 *
 * @example
 * read: through(comments.ticketId, Tickets)
 */
export function through(
  column: Column,
  parent: AnyModel,
  operation: 'read' | 'update' = 'read',
): RowRule {
  const { table, rules } = Definition.of(parent)
  return (visit) => {
    const answer = join(
      'and',
      [...new Set(['read', operation] as const)].map((each) => combine('or', rules[each], visit)),
    )
    return answer && sql`${column} in (select ${table.id} from ${table} where ${allOf(answer)})`
  }
}

/** A picker lists its accounts by name, so without `among` only administrators get more than themselves. */
function offeredUsers({ options: { among } }: Field, asker: Asker): Answer {
  if (asker.isUnrestricted) return true
  const { user, visit } = asker
  const chosen =
    typeof among === 'string'
      ? sql`${users.id} in (select ${memberships.userId} from ${memberships} where ${memberships.groupName} = ${fold(among)})`
      : among
        ? combine('or', listOf(among), visit)
        : user.groups.includes(ADMIN_GROUP) || eq(users.id, user.id)
  return join('and', [chosen, eq(users.status, 'active')])
}
