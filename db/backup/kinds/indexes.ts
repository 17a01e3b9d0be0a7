import { add } from './constraints.ts'
import { joined, type Kind, options, statements } from './kind.ts'

const INDEX = 'indexrelid::regclass'
const INDEX_SETTINGS = statements(
  `(select format('alter index %s attach partition %s', inhparent::regclass, ${INDEX}) from pg_inherits where inhrelid = indexrelid)`,
  `case when indisclustered then format('alter table %s cluster on %I', indrelid::regclass, relname) end`,
  `case when indisreplident then format('alter table only %s replica identity using index %I', indrelid::regclass, relname) end`,
  joined(
    `format('alter index %s alter %s set statistics %s', ${INDEX}, attnum, attstattarget)`,
    'from pg_attribute where attrelid = indexrelid and attstattarget >= 0',
    '; ',
  ),
)

export const keys: Kind = {
  from: 'pg_constraint o join pg_index on indexrelid = conindid join pg_class c on c.oid = conindid',
  where: `contype in ('p', 'u', 'x')`,
  sql: statements(
    add(`'table only ' || conrelid::regclass`),
    `case when relkind = 'i' then 'alter index ' || ${INDEX} || ' set (' || ${options('reloptions')} || ')' end`,
    INDEX_SETTINGS,
  ),
}

export const indexes: Kind = {
  from: 'pg_class o join pg_index on indexrelid = o.oid',
  // What a failed `create index concurrently` leaves may not fit the rows.
  where: `indisvalid or relkind = 'I'`,
  sql: statements('pg_get_indexdef(o.oid)', INDEX_SETTINGS),
}

export const statistics: Kind = {
  from: 'pg_statistic_ext o',
  sql: statements(
    'pg_get_statisticsobjdef(o.oid)',
    `format('alter statistics %s.%I', stxnamespace::regnamespace, stxname) || ' set statistics ' || nullif(stxstattarget, -1)`,
  ),
}
