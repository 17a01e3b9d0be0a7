import { COLUMN_TYPE, columnsOf, joined, type Kind, options, statements } from './kind.ts'

const NAME = 'o.oid::regclass'
const UNLOGGED = `case when relpersistence = 'u' then 'unlogged' end`
const STORAGE = `concat_ws(' ', (select 'using ' || quote_ident(amname) from pg_am where oid = relam and amname <> 'heap'),
  'with (' || nullif(concat_ws(', ', ${options('o.reloptions')},
    ${options('(select reloptions from pg_class where oid = o.reltoastrelid)', 'toast.')}), '') || ')')`
const parents = (isPartition: string): string =>
  joined(
    'inhparent::regclass',
    `from pg_inherits where inhrelid = o.oid and ${isPartition} order by inhseqno`,
  )

// From PostgreSQL 18 on, a `not null` can be `not valid`. It is then added as a constraint.
const IS_NOT_NULL = `attnotnull and not exists (select from pg_constraint
  where conrelid = attrelid and contype = 'n' and conkey = array[attnum] and (not convalidated or connoinherit))`
const IS_DECLARED = '(attislocal or o.relispartition)'

// The embedded engine keeps an option of its own on each column, which no statement can set.
const SETTABLE = `(select array_agg(each) from unnest(attoptions) each where each like 'n_distinct%')`

const COLUMN_SETTINGS = joined(
  `format('alter table only %s alter %I ', ${NAME}, attname) || setting`,
  `from pg_attribute, unnest(array[
    case when not ${IS_DECLARED} and ${IS_NOT_NULL} then 'set not null' end,
    case when not attnotnull and attname in (select attname from pg_attribute join pg_inherits on inhparent = attrelid
      where inhrelid = o.oid and attnotnull) then 'drop not null' end,
    'set statistics ' || nullif(attstattarget, -1), 'set (' || ${options(SETTABLE)} || ')',
    'set compression ' || case attcompression when 'p' then 'pglz' when 'l' then 'lz4' end,
    (select 'set storage ' || case attstorage when 'p' then 'plain' when 'e' then 'external' when 'm' then 'main' else 'extended' end
      from pg_type where oid = atttypid and typstorage <> attstorage)]) setting
  where attrelid = o.oid and attnum > 0 and not attisdropped`,
  '; ',
)

/** A partition is made apart and then attached, so that it keeps its own order of columns. */
const table = (virtual: string): string =>
  statements(
    `concat_ws(' ', 'create', ${UNLOGGED}, 'table', ${NAME}, '(', ${joined(
      `concat_ws(' ', quote_ident(attname), ${COLUMN_TYPE},
        (select format('generated always as (%s) %s', pg_get_expr(adbin, adrelid), case attgenerated when 'v' then '${virtual}' else 'stored' end)
          from pg_attrdef where adrelid = attrelid and adnum = attnum and attgenerated <> '' and (attinhcount = 0 or o.relispartition)),
        case when ${IS_NOT_NULL} then 'not null' end)`,
      columnsOf('o.oid', IS_DECLARED),
    )}, ')', 'inherits (' || ${parents('not o.relispartition')} || ')',
      'partition by ' || pg_get_partkeydef(o.oid), ${STORAGE})`,
    `'alter table ' || ${parents('o.relispartition')} || ' attach partition ' || ${NAME} || ' ' || pg_get_expr(relpartbound, o.oid)`,
    `'alter table ' || ${NAME} || ' of ' || nullif(reloftype, 0)::regtype`,
    COLUMN_SETTINGS,
  )

export const tables: Kind = {
  from: 'pg_class o',
  where: `relkind in ('r', 'p')`,
  sql: table('virtual'),
  fallback: { sql: table('stored'), difference: 'its virtual columns are stored' },
}

export const defaults: Kind = {
  from: 'pg_attrdef o join pg_attribute on attrelid = adrelid and attnum = adnum',
  where: `attgenerated = ''`,
  sql: `format('alter table only %s alter %I set default %s', adrelid::regclass, attname, pg_get_expr(adbin, adrelid))`,
}

const SEQUENCES = `pg_class o join pg_sequence on seqrelid = o.oid
  left join pg_depend on classid = o.tableoid and objid = o.oid and refobjsubid > 0 and deptype in ('a', 'i')
  left join pg_attribute on attrelid = refobjid and attnum = refobjsubid`

export const sequences: Kind = {
  from: SEQUENCES,
  sql: statements(
    `case when deptype = 'i' then format('alter table %s alter %I add generated %s as identity (sequence name %s)',
        attrelid::regclass, attname, case attidentity when 'a' then 'always' else 'by default' end, ${NAME})
      else 'create sequence ' || ${NAME} end`,
    `format('alter sequence %s as %s increment %s minvalue %s maxvalue %s start %s restart cache %s %s', ${NAME},
      seqtypid::regtype, seqincrement, seqmin, seqmax, seqstart, seqcache, case when seqcycle then 'cycle' end)`,
    `format('alter sequence %s set %s', ${NAME}, coalesce(${UNLOGGED}, 'logged'))`,
  ),
}

export const sequenceColumns: Kind = {
  from: SEQUENCES,
  where: `deptype = 'a'`,
  adds: 'the column of',
  sql: `format('alter sequence %s owned by %s.%I', ${NAME}, attrelid::regclass, attname)`,
}

const QUERY = `rtrim(pg_get_viewdef(o.oid), ';')`

export const views: Kind = {
  from: 'pg_class o',
  where: `relkind = 'v'`,
  sql: `format('create or replace view %s %s as %s', ${NAME}, ${STORAGE}, ${QUERY})`,
  draft: `format('create view %s as select %s', ${NAME},
    ${joined(`format('null::%s as %I', ${COLUMN_TYPE}, attname)`, columnsOf('o.oid'))})`,
}

export const materializedViews: Kind = {
  from: 'pg_class o',
  where: `relkind = 'm'`,
  sql: statements(
    `format('create materialized view %s %s as %s with no data', ${NAME}, ${STORAGE}, ${QUERY})`,
    COLUMN_SETTINGS,
  ),
}

export const refreshes: Kind = {
  from: 'pg_class o',
  where: `relkind = 'm' and relispopulated`,
  adds: 'the rows of',
  sql: `'refresh materialized view ' || ${NAME}`,
  isOptional: true,
}

/** Generated columns that call a function of the site's, which may read tables or have changed. */
export const COMPUTED_BY_SITE = `pg_attribute join pg_attrdef made on adrelid = attrelid and adnum = attnum and attgenerated = 's'
  and exists (select from pg_depend where classid = made.tableoid and objid = made.oid and refclassid = 'pg_proc'::regclass)`

export const recomputations: Kind = {
  from: `pg_class o join (${COMPUTED_BY_SITE}) on attrelid = o.oid`,
  where: `relkind = 'r'`,
  adds: 'a generated column of',
  sql: `format('update only %s set %I = default', ${NAME}, attname)`,
}
