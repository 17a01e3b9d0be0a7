import type { Connection } from '../connection.ts'
import { StorageError } from '../errors.ts'
import { type Inventory, type Item, itemsOf } from './inventory.ts'
import { ask, askList } from './session.ts'

/** Which part of the database a backup takes. */
export interface Scope {
  items: Set<Item>
  /** The role that owns the site's tables. */
  siteOwner: string
  /** Schemas of other roles that are taken, because this role can read all of them. */
  otherSchemas: string[]
  /** Schemas of other roles that are not. */
  closedSchemas: string[]
}

const SITE_OWNER = `(select relowner from pg_class where oid = 'portico.migrations'::regclass)`

/** Tables and sequences, less those of extensions. */
const HOLDS_VALUES = `relkind in ('r', 'p', 'S') and relpersistence <> 't' and not exists
  (select from pg_depend where classid = c.tableoid and objid = c.oid and deptype = 'e')`
const IS_READABLE = `has_schema_privilege(relnamespace, 'usage') and has_table_privilege(c.oid, 'select')
  and not row_security_active(c.oid)`

// A partition's rows are its parent's, whoever owns it and wherever it is.
const SCHEMAS = `select quote_ident(nspname),
    nspname in ('public', 'portico') or nspowner = ${SITE_OWNER} or exists (select from pg_class c
      where relnamespace = n.oid and ${HOLDS_VALUES} and (relowner = ${SITE_OWNER} or exists
        (select from pg_inherits join pg_class parent on parent.oid = inhparent where inhrelid = c.oid and parent.relowner = ${SITE_OWNER}))),
    has_schema_privilege(n.oid, 'usage') and not exists
      (select from pg_class c where relnamespace = n.oid and ${HOLDS_VALUES} and not (${IS_READABLE}))
  from pg_namespace n where nspname !~ '^(pg_|information_schema$)' order by 1`

/** Throws when some of the site's own rows cannot be read. */
export async function findScope(connection: Connection, inventory: Inventory): Promise<Scope> {
  const schemas = await ask<[string, boolean, boolean]>(connection, SCHEMAS)
  const others = schemas.filter(([, isSites]) => !isSites)
  const otherSchemas = others.filter(([, , isReadable]) => isReadable).map(([name]) => name)
  const closedSchemas = others.filter(([, , isReadable]) => !isReadable).map(([name]) => name)

  const items = new Set(
    itemsOf(inventory).filter(({ schema }) => !closedSchemas.includes(schema ?? '')),
  )
  // An extension needs its schema, whoever owns that.
  for (const { type, needs } of items)
    if (type === 'extension') for (const needed of needs) items.add(needed)

  const unreadable = await ask<[string, string]>(
    connection,
    `select c.oid::regclass::text, relnamespace::regnamespace::text from pg_class c where ${HOLDS_VALUES}
       and relnamespace::regnamespace::text !~ '^(pg_|information_schema$)' and not (${IS_READABLE}) order by 1`,
  )
  const lost = unreadable.filter(([, schema]) => !closedSchemas.includes(schema))
  if (lost.length > 0) {
    throw new StorageError(
      `No backup was written, because this role cannot read all of ${lost.map(([name]) => name).join(', ')}. Grant it SELECT there, and BYPASSRLS where row-level security binds it, or set DATABASE_URL to a role that has those.`,
    )
  }
  const [siteOwner = ''] = await askList(connection, `select ${SITE_OWNER}::regrole::text`)
  return { items, siteOwner, otherSchemas, closedSchemas }
}
