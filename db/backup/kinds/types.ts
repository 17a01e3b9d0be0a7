import {
  COLUMN_TYPE,
  columnsOf,
  identityOf,
  ifPresent,
  joined,
  type Kind,
  OWN_NAME,
  statements,
} from './kind.ts'

export const schemas: Kind = { from: 'pg_namespace o', sql: `format('create schema %I', nspname)` }

export const extensions: Kind = {
  from: 'pg_extension o',
  sql: `format('create extension if not exists %I schema %s', extname, extnamespace::regnamespace)`,
  fallback: {
    sql: `format('create extension if not exists %I', extname)`,
    difference: 'it is in another schema',
  },
  isOptional: true,
}

export const collations: Kind = {
  from: 'pg_collation o',
  sql: `format('create collation %s (%s)', o.oid::regcollation, concat_ws(', ',
    'provider = ' || case collprovider when 'i' then 'icu' when 'b' then 'builtin' else 'libc' end,
    'locale = ' || quote_literal(coalesce(${ifPresent('colllocale')}, ${ifPresent('colliculocale')})),
    'lc_collate = ' || quote_literal(collcollate), 'lc_ctype = ' || quote_literal(collctype),
    'rules = ' || quote_literal(${ifPresent('collicurules')}), 'deterministic = ' || collisdeterministic))`,
}

export const enums: Kind = {
  from: 'pg_type o',
  where: `typtype = 'e'`,
  sql: `format('create type %s as enum (%s)', o.oid::regtype,
    ${joined('quote_literal(enumlabel)', 'from pg_enum where enumtypid = o.oid order by enumsortorder')})`,
}

export const domains: Kind = {
  from: 'pg_type o',
  where: `typtype = 'd'`,
  sql: `concat_ws(' ', 'create domain', o.oid::regtype, 'as', format_type(typbasetype, typtypmod),
    (select 'collate ' || o.typcollation::regcollation from pg_type where oid = o.typbasetype and typcollation <> o.typcollation),
    'default ' || pg_get_expr(typdefaultbin, 0), case when typnotnull then 'not null' end)`,
}

export const composites: Kind = {
  from: 'pg_type o',
  where: `typrelid in (select oid from pg_class where relkind = 'c')`,
  sql: `format('create type %s as (%s)', o.oid::regtype,
    ${joined(`quote_ident(attname) || ' ' || ${COLUMN_TYPE}`, columnsOf('typrelid'))})`,
}

export const ranges: Kind = {
  from: 'pg_type o join pg_range on rngtypid = o.oid',
  where: 'rngcanonical = 0',
  sql: `format('create type %s as range (%s)', o.oid::regtype, concat_ws(', ',
    'subtype = ' || rngsubtype::regtype, 'multirange_type_name = ' || rngmultitypid::regtype,
    (select format('subtype_opclass = %s.%I', opcnamespace::regnamespace, opcname) from pg_opclass where oid = rngsubopc and not opcdefault),
    'collation = ' || nullif(rngcollation, 0)::regcollation, 'subtype_diff = ' || nullif(rngsubdiff::oid, 0)::regproc))`,
}

export const dictionaries: Kind = {
  from: 'pg_ts_dict o',
  sql: `format('create text search dictionary %s (%s)', ${OWN_NAME},
    concat_ws(', ', 'template = ' || ${identityOf('pg_ts_template', 'dicttemplate')}, dictinitoption))`,
}

export const searchConfigurations: Kind = {
  from: 'pg_ts_config o',
  sql: statements(
    `format('create text search configuration %s (parser = %s)', ${OWN_NAME}, ${identityOf('pg_ts_parser', 'cfgparser')})`,
    joined(
      `format('alter text search configuration %s add mapping for %I with %s', ${OWN_NAME}, alias,
        string_agg(mapdict::regdictionary::text, ', ' order by mapseqno))`,
      'from pg_ts_config_map join ts_token_type(cfgparser) on tokid = maptokentype where mapcfg = o.oid group by alias',
      '; ',
    ),
  ),
}
