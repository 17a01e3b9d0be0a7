import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { askServer } from './processes.ts'
import { findOnPath } from './programs.ts'

export const pgDump = findOnPath('pg_dump')

const RELATIONS = `select oid::regclass::text as name, relkind from pg_class
  where relkind in ('r', 'S', 'm') and relispopulated and relnamespace::regnamespace::text !~ '^(pg_|information_schema)' order by 1`

/** A server's database as `pg_dump` describes it, with a digest of every row, sequence and large object. */
export async function describeDatabase(env, flags = []) {
  const { stdout } = await promisify(execFile)(pgDump, ['-s', ...flags, env.DATABASE_URL])
  const digests = (await askServer(env, RELATIONS)).map(({ name, relkind }) => {
    const row = relkind === 'S' ? `last_value || ' ' || is_called` : `format('%s', row(t.*))`
    return `select $$${name}$$ as name, array(select left(${row}, 200) || md5(${row}) from only ${name} t order by 1) as rows`
  })
  const largeObjects = `select 'large objects', array(select oid || md5(lo_get(oid)) from pg_largeobject_metadata order by 1)`
  return {
    schema: stdout.replace(/^\\(un)?restrict .*/gm, ''),
    contents: await askServer(env, [...digests, largeObjects].join(' union all ')),
  }
}
