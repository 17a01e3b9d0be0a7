// Every kind that a backup carries, in the order of a restore. What an object needs comes before it.
import * as annotations from './annotations.ts'
import * as behaviour from './behaviour.ts'
import * as constraints from './constraints.ts'
import * as indexes from './indexes.ts'
import type { Kind } from './kind.ts'
import * as relations from './relations.ts'
import * as routines from './routines.ts'
import * as types from './types.ts'

/** All that a function could use while rows load, since PostgreSQL does not record what it does use. */
export const BEFORE_ROWS: Kind[] = [
  types.schemas,
  types.extensions,
  types.collations,
  types.enums,
  types.domains,
  constraints.earlyDomainChecks,
  types.composites,
  types.ranges,
  types.dictionaries,
  types.searchConfigurations,
  routines.routines,
  routines.aggregates,
  routines.operators,
  relations.tables,
  relations.sequences,
  relations.views,
  relations.materializedViews,
]

/** All that could refuse a row or change it. */
export const AFTER_ROWS: Kind[] = [
  routines.casts,
  relations.recomputations,
  relations.sequenceColumns,
  relations.defaults,
  constraints.specialNotNulls,
  indexes.keys,
  indexes.indexes,
  relations.refreshes,
  constraints.lateDomainChecks,
  constraints.checksAndForeignKeys,
  constraints.impliedConstraints,
  constraints.validations,
  constraints.notNullNames,
  indexes.statistics,
  behaviour.triggers,
  behaviour.rules,
  behaviour.policies,
  behaviour.policiesForRoles,
  behaviour.tableSettings,
  annotations.comments,
  annotations.grants,
  annotations.columnGrants,
  routines.eventTriggers,
]
