import { QueryError } from './errors.ts'

const MAX_PARAMETERS = 65_533
const BEGINS_OR_ENDS_TRANSACTION =
  /^(?:[\s;]|--.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*(?:begin|start|commit|end|abort|prepare\s+transaction|rollback(?!(?:\s+\w+)?\s+to\b))\b/i

/** Refuses, alike on both engines, what one of them would take and get wrong. */
export function checkStatement(sql: string, params: unknown[]): void {
  if (params.includes(undefined)) {
    throw new QueryError('A query parameter is undefined. Pass null for none', 'UNDEFINED_VALUE')
  }
  if (params.length > MAX_PARAMETERS) {
    throw new QueryError(
      `A query takes at most ${MAX_PARAMETERS} values. Send them in batches`,
      'MAX_PARAMETERS_EXCEEDED',
    )
  }
  // Connections are shared, so this would commit or roll back the writes of other code.
  if (BEGINS_OR_ENDS_TRANSACTION.test(sql)) {
    throw new QueryError(
      'A statement cannot begin or end a transaction. Use db.transaction',
      'UNSAFE_TRANSACTION',
    )
  }
}
