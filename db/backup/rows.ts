// Rows travel in batches that are bounded by bytes, so a table of uploads never fills the memory.
import type { Connection } from '../connection.ts'
import type { Row, Table } from './records.ts'
import { ask } from './session.ts'

const BATCH_BYTES = 2_000_000
const BATCH_ROWS = 2000

/** Yields every row of the table itself, and none of its children. */
export async function* readRows(
  connection: Connection,
  { name: table, columns }: Table,
): AsyncGenerator<Row[]> {
  // `format` gives the type's own text, where a cast may trim it or be the site's.
  const values = columns.map(
    ({ name }) => `case when num_nulls(${name}) = 0 then pg_catalog.format('%s', ${name}) end`,
  )
  const size = `(select coalesce(sum(octet_length(value)), 0)::float8 from unnest(array[${values}]::text[]) value)`
  // One cursor runs ahead of the other, in the same order, and tells how many rows to fetch.
  await connection.script(`set local synchronize_seqscans = off;
    declare sizes no scroll cursor for select ${size} from only ${table};
    declare dumped no scroll cursor for select ${values.join(', ') || 'null'} from only ${table}`)
  for (;;) {
    const sizes = await ask<[number]>(connection, `fetch ${BATCH_ROWS} from sizes`)
    for (const { length } of inBatches(sizes, ([bytes]) => bytes))
      yield await ask<Row>(connection, `fetch ${length} from dumped`)
    if (sizes.length < BATCH_ROWS) break
  }
  await connection.script('close sizes; close dumped')
}

/** Splits the rows again, because format 1 has batches of any size. */
export async function insertRows(
  connection: Connection,
  { name, columns }: Pick<Table, 'name' | 'columns'>,
  rows: Row[],
): Promise<void> {
  const names = columns.map((column) => column.name)
  const insert = (cell: (index: number) => string): string =>
    `insert into ${name} ${names.length > 0 ? `(${names}) overriding system value` : ''}
     select ${columns.map(({ type }, index) => `(${cell(index)})::${type}`)}`
  const bytesOf = (row: Row): number => row.reduce((sum, value) => sum + (value?.length ?? 0), 0)

  for (const batch of inBatches(rows, bytesOf)) {
    const [first = []] = batch
    // A huge row is alone in its batch, and may be more than a jsonb can hold.
    if (bytesOf(first) > BATCH_BYTES) {
      await ask(
        connection,
        insert((index) => `$${index + 1}::text`),
        ...first,
      )
    } else {
      const statement = `${insert((index) => `cells->>${index}`)} from jsonb_array_elements($1::jsonb) cells`
      await ask(connection, statement, JSON.stringify(batch))
    }
  }
}

function* inBatches<T>(all: T[], bytesOf: (each: T) => number): Generator<T[]> {
  let batch: T[] = []
  let bytes = 0
  for (const each of all) {
    const size = bytesOf(each)
    if (batch.length > 0 && bytes + size > BATCH_BYTES) {
      yield batch
      batch = []
      bytes = 0
    }
    batch.push(each)
    bytes += size
  }
  if (batch.length > 0) yield batch
}
