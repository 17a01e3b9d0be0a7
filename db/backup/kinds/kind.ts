/** How to write the statements for one kind of object. Each text is SQL about the catalog row `o`. */
export interface Kind {
  from: string
  where?: string
  /** The statements. They are empty for an object that comes with another. */
  sql: string
  /** The nearest thing, for a target that refuses `sql`, and how it then differs. */
  fallback?: { sql: string; difference: string }
  /** A stand-in that `sql` replaces, for objects that need each other. */
  draft?: string
  /** What this adds to an object that another kind makes, such as "the comment on". */
  adds?: string
  /** It holds the author's own text, and not only PostgreSQL's. */
  isVerbatim?: boolean
  /** A restore goes on without it, and says so. */
  isOptional?: boolean
}

/** Joins the values that a subquery selects. It is null when there are none. */
export const joined = (value: string, rest: string, separator = ', '): string =>
  `nullif(array_to_string(array(select ${value} ${rest}), '${separator}'), '')`

/** Several statements, less those that are null. */
export const statements = (...each: string[]): string => `concat_ws('; ', ${each.join(', ')})`

/** Turns an array of `name=value` into a list of options. */
export const options = (array: string, prefix = ''): string =>
  joined(
    `format('${prefix}%I = %L', option_name, option_value)`,
    `from pg_options_to_table(${array})`,
  )

/** A catalog column that only some versions have, as text. */
export const ifPresent = (column: string): string => `(to_jsonb(o)->>'${column}')`

export const identityOf = (catalog: string, id: string): string =>
  `(pg_identify_object('${catalog}'::regclass, nullif(${id}, 0), 0)).identity`

export const OWN_NAME = '(pg_identify_object(o.tableoid, o.oid, 0)).identity'

/** The type of the `pg_attribute` row in scope, with its collation. */
export const COLUMN_TYPE = `concat_ws(' collate ', format_type(atttypid, atttypmod),
  (select attcollation::regcollation from pg_type where oid = atttypid and typcollation <> attcollation))`

export const columnsOf = (relation: string, condition = 'true'): string =>
  `from pg_attribute where attrelid = ${relation} and attnum > 0 and not attisdropped and ${condition} order by attnum`

/** The words for the state of a trigger or a rule. They are null for the usual one. */
export const firing = (state: string): string =>
  `case ${state} when 'D' then 'disable' when 'R' then 'enable replica' when 'A' then 'enable always' end`
