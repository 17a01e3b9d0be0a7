import { firing, type Kind, statements } from './kind.ts'

export const routines: Kind = {
  from: 'pg_proc o',
  where: `prokind <> 'a'`,
  sql: 'pg_get_functiondef(o.oid)',
  isVerbatim: true,
  draft: `replace(pg_get_functiondef(o.oid), pg_get_function_sqlbody(o.oid), 'as $$ $$')`,
}

const routine = (option: string, id: string): string =>
  `'${option} = ' || nullif(${id}::oid, 0)::regproc`

const operator = (option: string, id: string): string =>
  `(select format('${option} = operator(%s.%s)', oprnamespace::regnamespace, oprname) from pg_operator where oid = ${id})`

/** An aggregate has these options twice: plain, and with an "m" for moving frames. */
const state = (m: string): string => `
  ${routine(`${m}sfunc`, `agg${m}transfn`)}, '${m}stype = ' || nullif(agg${m}transtype, 0)::regtype,
  '${m}sspace = ' || nullif(agg${m}transspace, 0), '${m}initcond = ' || quote_literal(agg${m}initval),
  ${routine(`${m}finalfunc`, `agg${m}finalfn`)}, case when agg${m}finalextra then '${m}finalfunc_extra' end,
  '${m}finalfunc_modify = ' || case agg${m}finalmodify when 'r' then 'read_only' when 's' then 'shareable' else 'read_write' end`

export const aggregates: Kind = {
  from: 'pg_proc o join pg_aggregate on aggfnoid = o.oid',
  sql: `format('create aggregate %s.%I (%s) (%s)', pronamespace::regnamespace, proname,
    coalesce(nullif(pg_get_function_arguments(o.oid), ''), '*'),
    concat_ws(', ', ${state('')}, ${state('m')}, ${routine('minvfunc', 'aggminvtransfn')},
      ${routine('combinefunc', 'aggcombinefn')}, ${routine('serialfunc', 'aggserialfn')},
      ${routine('deserialfunc', 'aggdeserialfn')}, ${operator('sortop', 'aggsortop')},
      'parallel = ' || case proparallel when 's' then 'safe' when 'r' then 'restricted' end,
      case when aggkind = 'h' then 'hypothetical' end))`,
}

export const operators: Kind = {
  from: 'pg_operator o',
  // One without a function is only another's commutator or negator, and comes with that.
  sql: `case when oprcode = 0 then '' else format('create operator %s.%s (%s)', oprnamespace::regnamespace, oprname,
    concat_ws(', ', ${routine('function', 'oprcode')},
      'leftarg = ' || nullif(oprleft, 0)::regtype, 'rightarg = ' || oprright::regtype,
      ${operator('commutator', 'o.oprcom')}, ${operator('negator', 'o.oprnegate')},
      ${routine('restrict', 'oprrest')}, ${routine('join', 'oprjoin')},
      case when oprcanhash then 'hashes' end, case when oprcanmerge then 'merges' end)) end`,
}

export const casts: Kind = {
  from: 'pg_cast o',
  sql: `format('create cast (%s as %s) %s %s', castsource::regtype, casttarget::regtype,
    case castmethod when 'f' then 'with function ' || castfunc::regprocedure when 'i' then 'with inout' else 'without function' end,
    case castcontext when 'a' then 'as assignment' when 'i' then 'as implicit' end)`,
}

export const eventTriggers: Kind = {
  from: 'pg_event_trigger o',
  sql: statements(
    `format('create event trigger %I on %I %s execute function %s()', evtname, evtevent,
      (select 'when tag in (' || string_agg(quote_literal(tag), ', ') || ')' from unnest(evttags) tag), evtfoid::regproc)`,
    `'alter event trigger ' || quote_ident(evtname) || ' ' || ${firing('evtenabled')}`,
  ),
  // It takes a superuser.
  isOptional: true,
}
