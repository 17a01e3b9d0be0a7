import type { Connection } from '../connection.ts'
import type { Item } from './inventory.ts'
import { COMPUTED_BY_SITE } from './kinds/relations.ts'
import type { Scope } from './scope.ts'
import { ask, askList, attempt, DEFAULT_SEARCH_PATH, FULL_NAMES } from './session.ts'

const THIS_DATABASE = '(select oid from pg_database where datname = current_database())'

/** What is no object of its own, and so is not in the inventory. */
const LOOSE_ENDS = `
  select 'the setting ' || split_part(unnest(setconfig), '=', 1) || ' of the database' from pg_db_role_setting where setdatabase = ${THIS_DATABASE}
  union select 'subscription ' || quote_ident(subname) from pg_subscription where subdbid = ${THIS_DATABASE}
  union select 'security labels' from pg_seclabel
  union select 'the use of tablespace ' || quote_ident(spcname) from pg_class join pg_tablespace t on t.oid = reltablespace where not relisshared
  union select 'rows added to ' || unnest(extconfig)::regclass || ', of extension ' || extname from pg_extension
  union select 'grants and comments on large objects' from pg_largeobject_metadata
    where lomacl is not null or obj_description(oid, 'pg_largeobject') is not null
  order by 1`

/** Says, in a sentence each, how a restored database will differ from this one. */
export async function listOmissions(
  connection: Connection,
  { items, closedSchemas, otherSchemas, siteOwner }: Scope,
  carried: Set<Item>,
): Promise<{ warnings: string[]; notCarried: string[] }> {
  const notCarried = [...items].filter((item) => !carried.has(item)).map(({ name }) => name)
  notCarried.push(...(await askList(connection, LOOSE_ENDS)))
  const names = (test: (item: Item) => boolean): string[] =>
    [...carried].filter(test).map(({ name }) => name)
  const needy = [...carried].flatMap(({ name, needs }) =>
    [...needs].filter((each) => !carried.has(each)).map((each) => `${name} needs ${each.name}`),
  )
  const hasOtherOwner = ({ type, name, owner, schema }: Item): boolean =>
    owner !== null &&
    owner !== siteOwner &&
    name !== 'schema public' &&
    !['extension', 'index'].includes(type) &&
    !closedSchemas.includes(schema ?? '') &&
    (type === 'schema' || !otherSchemas.includes(schema ?? ''))

  const sentences: [string, string[]][] = [
    ['These schemas belong to other roles and cannot be read, so they are left out', closedSchemas],
    ['A backup cannot carry these, so make them again after a restore', notCarried],
    ['These can be restored only where the target already has what they need', needy],
    ['These have another owner, and will belong to the role that restores', names(hasOtherOwner)],
    [
      'The rows of these are not carried, and a restore computes them afresh',
      [
        ...names(({ type }) => type === 'materialized view'),
        ...(await outdatedColumns(connection, carried)),
      ],
    ],
  ]
  const warnings = sentences
    .filter(([, list]) => list.length > 0)
    .map(([start, list]) => `${start}: ${list.join('; ')}.`)
  return { warnings, notCarried }
}

/** Generated columns that hold what their function no longer gives. */
async function outdatedColumns(connection: Connection, carried: Set<Item>): Promise<string[]> {
  const ids = new Set([...carried].map(({ id }) => id))
  const columns = await ask<[string, string, string]>(
    connection,
    `select 'pg_class'::regclass::oid || ':' || attrelid, format('column %s.%I', attrelid::regclass, attname),
       format('select 1 / (count(*) = 0)::int from only %s where %I::text is distinct from (%s)::%s::text',
         attrelid::regclass, attname, pg_get_expr(adbin, adrelid), format_type(atttypid, atttypmod))
     from ${COMPUTED_BY_SITE}`,
  )
  const outdated: string[] = []
  await connection.script(DEFAULT_SEARCH_PATH)
  for (const [id, name, failsIfOutdated] of columns)
    if (ids.has(id) && (await attempt(connection, failsIfOutdated))) outdated.push(name)
  await connection.script(FULL_NAMES)
  return outdated
}
