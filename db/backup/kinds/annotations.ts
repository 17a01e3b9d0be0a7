import { joined, type Kind, OWN_NAME } from './kind.ts'

/** How a statement names the object `it`, a result of `pg_identify_object`. */
export const REFERENCE = `case
  when it.type like '% column' then 'column ' || it.identity
  when it.type in ('function', 'procedure', 'aggregate') then 'routine ' || it.identity
  when it.type = 'table constraint' then 'constraint ' || it.identity
  when it.type = 'domain constraint' then 'constraint ' || regexp_replace(it.identity, '^(("[^"]*")+|\\S+) on ', '\\1 on domain ')
  when it.type = 'statistics object' then 'statistics ' || it.identity
  else it.type || ' ' || it.identity end`

export const comments: Kind = {
  from: `(select classoid as tableoid, objoid as oid, objsubid, description from pg_description) o,
    pg_identify_object(o.tableoid, o.oid, objsubid) it`,
  where: `o.tableoid <> 'pg_extension'::regclass and description <> 'standard public schema'`,
  adds: 'a comment on',
  sql: `format('comment on %s is %L', ${REFERENCE}, description)`,
  isOptional: true,
}

// `usual` is what a new object has. Only the roles whose rights differ from that are written.
const GUARDED = `(
  select tableoid, oid, 'table' as word, relowner as owner, relacl as acl,
    acldefault(case relkind when 'S' then 's' else 'r' end::"char", relowner) as usual from pg_class
  union all select tableoid, oid, 'routine', proowner, proacl, acldefault('f', proowner) from pg_proc
  union all select tableoid, oid, 'type', typowner, typacl, acldefault('T', typowner) from pg_type
  union all select tableoid, oid, 'schema', nspowner, nspacl,
    acldefault('n', nspowner) || case when oid = 2200 then array[makeaclitem(0, nspowner, 'USAGE', false)] end from pg_namespace) o`
const RIGHTS = 'select grantee, privilege_type, is_grantable from aclexplode'
const CHANGED = `lateral (select distinct grantee as role from (
  (${RIGHTS}(nullif(acl, '{}')) except ${RIGHTS}(usual)) union (${RIGHTS}(usual) except ${RIGHTS}(nullif(acl, '{}')))) differences) changed`

const grantee = (role: string, owner: string): string =>
  `case ${role} when 0 then 'public' when ${owner} then 'current_user' else ${role}::regrole::text end`
const GRANTABLE = `case when is_grantable then 'with grant option' end`

const grant = (condition: string): string =>
  `concat_ws('; ', format('revoke all on %s %s from %s', word, ${OWN_NAME}, ${grantee('role', 'owner')}), ${joined(
    `format('grant %s on %s %s to %s %s', privilege_type, word, ${OWN_NAME}, ${grantee('role', 'owner')}, ${GRANTABLE})`,
    `from aclexplode(nullif(acl, '{}')) where grantee = role and ${condition}`,
    '; ',
  )})`

export const grants: Kind = {
  from: `${GUARDED}, ${CHANGED}`,
  where: 'acl is not null',
  adds: 'a grant on',
  sql: grant('true'),
  fallback: { sql: grant(`privilege_type <> 'MAINTAIN'`), difference: 'it lacks MAINTAIN' },
  isOptional: true,
}

export const columnGrants: Kind = {
  from: 'pg_class o join pg_attribute on attrelid = o.oid and not attisdropped, aclexplode(attacl)',
  adds: 'a grant on a column of',
  sql: `format('grant %s (%I) on %s to %s %s', privilege_type, attname, o.oid::regclass, ${grantee('grantee', 'relowner')}, ${GRANTABLE})`,
  isOptional: true,
}
