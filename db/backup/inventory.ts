import type { Connection } from '../connection.ts'
import { REFERENCE } from './kinds/annotations.ts'
import { ask, askList } from './session.ts'

/** Something that was made in the database, with all that is only a part of it. */
export interface Item {
  /** Its catalog and its oid. */
  id: string
  type: string
  /** Such as "table public.notes". It is the same in any database. */
  name: string
  /** How `drop` names it. */
  reference: string
  schema: string | null
  /** Null for what belongs to a table, such as a trigger. */
  owner: string | null
  /** Whether this role may drop it. */
  isOurs: boolean
  needs: Set<Item>
}

/** Each item under its own id, and under those of its parts. */
export type Inventory = Map<string, Item>

const FIRST_MADE_OID = 16384
const PUBLIC_SCHEMA_OID = 2200

// The catalogs are looked up, so that a kind of object that is unknown here is still found.
const CATALOGS = `select format('select tableoid, oid, %s::oid as owner from %s',
    coalesce((select attname from pg_attribute where attrelid = c.oid and attname like '%owner'), 'null'), c.oid::regclass)
  from pg_class c join pg_attribute on attrelid = c.oid and attname = 'oid'
  where relnamespace = 'pg_catalog'::regnamespace and relkind = 'r' and not relisshared and has_table_privilege(c.oid, 'select')
    and relname not in ('pg_enum', 'pg_largeobject_metadata')`

const objectsIn = (catalogs: string[]): string => `
  select o.tableoid || ':' || o.oid, it.type, it.type || ' ' || it.identity, ${REFERENCE},
    case it.type when 'schema' then it.identity else it.schema end,
    owner::regrole::text, coalesce(pg_has_role(owner, 'usage'), false)
  from (select * from (${catalogs.join(' union all ')}) every
    where oid >= ${FIRST_MADE_OID} or tableoid = 'pg_namespace'::regclass and oid = ${PUBLIC_SCHEMA_OID} offset 0) o,
    pg_identify_object(o.tableoid, o.oid, 0) it
  where it.identity is not null order by o.oid`

// The third column tells whether the object is a part of the other. Whatever hangs on a member
// of an extension, such as a domain's check, is.
// A sequence of a column is made apart from its table: after it for an identity, else at any time.
const DEPENDENCIES = `select classid || ':' || objid, refclassid || ':' || refobjid,
    deptype in ('i', 'e') and objsubid = 0 and (seqrelid is null or deptype = 'e')
      or classid in ('pg_amop'::regclass, 'pg_amproc'::regclass) and refclassid = 'pg_opfamily'::regclass
      or deptype = 'a' and objid not in (select oid from pg_class where relkind in ('r', 'p'))
        and (refclassid, refobjid) in (select classid, objid from pg_depend where deptype = 'e')
  from pg_depend left join pg_sequence on classid = 'pg_class'::regclass and seqrelid = objid
  where objid >= ${FIRST_MADE_OID} and (seqrelid is null or deptype <> 'a') order by deptype <> 'a'`

type ObjectRow = [string, string, string, string, string | null, string | null, boolean]

/** Lists all that the database holds beyond PostgreSQL's own. It needs `FULL_NAMES`. */
export async function takeInventory(connection: Connection): Promise<Inventory> {
  const objects = await ask<ObjectRow>(connection, objectsIn(await askList(connection, CATALOGS)))
  const dependencies = await ask<[string, string, boolean]>(connection, DEPENDENCIES)
  const items: Inventory = new Map()
  for (const [id, type, name, reference, schema, owner, isOurs] of objects)
    items.set(id, { id, type, name, reference, schema, owner, isOurs, needs: new Set() })

  const wholes = new Map<string, string>()
  for (const [id, neededId, isPart] of dependencies) if (isPart) wholes.set(id, neededId)
  const wholeOf = (id: string): Item | undefined => {
    const whole = wholes.get(id)
    return whole ? wholeOf(whole) : items.get(id)
  }
  for (const [id, neededId] of dependencies) {
    const [item, needed] = [wholeOf(id), wholeOf(neededId)]
    if (!item || !needed) continue
    // Only a recursive function truly needs itself.
    if (item === needed && item.type !== 'function' && item.type !== 'procedure') continue
    item.needs.add(needed)
    // A trigger, say, has no schema of its own. Its table comes first among its needs.
    if (item.owner === null) item.schema ??= needed.schema
  }

  const inventory: Inventory = new Map()
  for (const id of items.keys()) {
    const item = wholeOf(id)
    if (item && !/^pg_(toast|temp)/.test(item.schema ?? '')) inventory.set(id, item)
  }
  return inventory
}

export function itemsOf(inventory: Inventory): Item[] {
  return [...new Set(inventory.values())]
}

/** An array of the oids in `ids`, for a parameter that is cast with `::text::oid[]`. */
export function oidsOf(ids: string[]): string {
  return `{${ids.map((id) => id.split(':')[1])}}`
}

/** All that `item` needs, directly or through others. */
export function allNeedsOf(item: Item): Set<Item> {
  const all = new Set(item.needs)
  for (const each of all) for (const needed of each.needs) all.add(needed)
  return all
}
