import type { Kind } from './kind.ts'

export const add = (holder: string): string =>
  `format('alter %s add constraint %I %s', ${holder}, conname, pg_get_constraintdef(o.oid))`

/** Rows can break a valid constraint: its function may have changed, or the rows that it reads. */
const orNotValid = (sql: string): Pick<Kind, 'sql' | 'fallback'> => ({
  sql,
  fallback: { sql: `${sql} || ' not valid'`, difference: 'it is marked "not valid"' },
})

// A check that calls a function may read rows, and so waits for them. But PostgreSQL cannot add
// a valid one to a domain that a column holds inside another type.
const WAITS_FOR_ROWS = `(not convalidated
  or exists (select from pg_depend where classid = o.tableoid and objid = o.oid and refclassid = 'pg_proc'::regclass)
  and not exists (select from pg_type held join pg_attribute on atttypid in (held.oid, held.typarray) join pg_class c on c.oid = attrelid
    where held.oid = contypid and (atttypid = held.typarray or relkind = 'c')))`

const domainChecks = (when: string): Kind => ({
  from: 'pg_constraint o',
  where: `contypid <> 0 and contype = 'c' and ${when}`,
  ...orNotValid(add(`'domain ' || contypid::regtype`)),
})
export const earlyDomainChecks = domainChecks(`not ${WAITS_FOR_ROWS}`)
export const lateDomainChecks = domainChecks(WAITS_FOR_ROWS)

const ADD_TO_TABLE = add(`'table ' || conrelid::regclass`)
const IS_OWN = 'conislocal and conparentid = 0'
const IS_SPECIAL = '(not convalidated or connoinherit)'

export const checksAndForeignKeys: Kind = {
  from: 'pg_constraint o',
  where: `conrelid <> 0 and contype in ('c', 'f') and ${IS_OWN}`,
  ...orNotValid(ADD_TO_TABLE),
}

/** From PostgreSQL 18 on, a `not null` is a constraint with a name, and can be more than its column says. */
export const specialNotNulls: Kind = {
  from: 'pg_constraint o',
  where: `contype = 'n' and ${IS_OWN} and ${IS_SPECIAL} and conrelid <> 0`,
  sql: ADD_TO_TABLE,
  isOptional: true,
}

export const notNullNames: Kind = {
  from: 'pg_constraint o join pg_class c on c.oid = conrelid join pg_attribute on attrelid = conrelid and attnum = conkey[1]',
  where: `contype = 'n' and ${IS_OWN} and conname <> format('%s_%s_not_null', relname, attname)`,
  adds: 'the name of',
  sql: `'do ' || quote_literal(format($do$ declare given name; begin
    for given in select conname from pg_constraint join pg_attribute on attrelid = conrelid and attnum = conkey[1]
      where contype = 'n' and conrelid = %1$L::regclass and attname = %2$L and conname <> %3$L
    loop execute format('alter table %%s rename constraint %%I to %%I', %1$L, given, %3$L); end loop; end $do$,
    conrelid::regclass, attname, conname))`,
  isOptional: true,
}

export const impliedConstraints: Kind = {
  from: 'pg_constraint o',
  where: `contype in ('c', 'f') and not (${IS_OWN}) or contype = 'n' and not (${IS_OWN} and ${IS_SPECIAL} and conrelid <> 0)`,
  sql: `''`,
}

/** A child table can have validated a check that its parent has not. */
export const validations: Kind = {
  from: 'pg_constraint o',
  where: `contype = 'c' and convalidated and not conislocal and exists (select from pg_constraint parent
    join pg_inherits on inhparent = parent.conrelid where inhrelid = o.conrelid and conname = o.conname and not convalidated)`,
  adds: 'the validation of',
  sql: `format('alter table %s validate constraint %I', conrelid::regclass, conname)`,
  isOptional: true,
}
