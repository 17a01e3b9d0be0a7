import { firing, joined, type Kind, statements } from './kind.ts'

export const triggers: Kind = {
  from: 'pg_trigger o',
  where: 'not tgisinternal',
  // A partition gets its parent's triggers, and has only a state of its own.
  sql: statements(
    'case when tgparentid = 0 then pg_get_triggerdef(o.oid) end',
    `'alter table only ' || tgrelid::regclass || ' ' || ${firing('tgenabled')} || ' trigger ' || quote_ident(tgname)`,
  ),
}

export const rules: Kind = {
  from: 'pg_rewrite o',
  sql: statements(
    'pg_get_ruledef(o.oid)',
    `'alter table ' || ev_class::regclass || ' ' || ${firing('ev_enabled')} || ' rule ' || quote_ident(rulename)`,
  ),
}

const policy = (roles: string): string =>
  `concat_ws(' ', format('create policy %I on %s', polname, polrelid::regclass),
    case when not polpermissive then 'as restrictive' end,
    'for ' || case polcmd when 'r' then 'select' when 'a' then 'insert' when 'w' then 'update' when 'd' then 'delete' end,
    'to ' || ${roles}, 'using (' || pg_get_expr(polqual, polrelid) || ')',
    'with check (' || pg_get_expr(polwithcheck, polrelid) || ')')`

const ROLE = `case when role = 0 then 'public' else role::regrole::text end`
const ROLES = 'from pg_class c, unnest(polroles) role where c.oid = polrelid'
const OWNER_IS_RESTORER = `case when role = relowner then 'current_user' else ${ROLE} end`

export const policies: Kind = {
  from: 'pg_policy o',
  where: `polroles = '{0}'`,
  sql: policy(`'public'`),
}

/** Roles belong to the server, and the target may lack them. Such a policy then binds nobody. */
export const policiesForRoles: Kind = {
  from: 'pg_policy o',
  where: `polroles <> '{0}'`,
  sql: policy(joined(ROLE, ROLES)),
  fallback: {
    sql: policy(joined(OWNER_IS_RESTORER, ROLES)),
    difference: "it names this role in place of the table's former owner",
  },
  isOptional: true,
}

export const tableSettings: Kind = {
  from: 'pg_class o',
  where: `relkind in ('r', 'p')`,
  adds: 'the settings of',
  sql: `'alter table only ' || o.oid::regclass || ' ' || nullif(concat_ws(', ',
    case when relrowsecurity then 'enable row level security' end,
    case when relforcerowsecurity then 'force row level security' end,
    'replica identity ' || case relreplident when 'f' then 'full' when 'n' then 'nothing' end), '')`,
}
