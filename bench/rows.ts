// A model's pages at a million rows.

import postgres from 'postgres'
import { PORTICO, residentMb, startPortico } from './contenders.ts'
import { round, timed } from './load.ts'
import { seed } from './seed.ts'
import { generateSite } from './site.ts'

const ACCOUNTS = 1000
const ROWS = 1_000_000
const QUERIES = [
  '',
  'status=late',
  'customerId=7',
  'sort=-amount',
  'status=paid&sort=amount',
  'page=5000',
  'q=777777',
]

export async function measureRows({ serverUrl, folder }) {
  const root = generateSite(
    folder,
    'model admin/customers name',
    'model admin/orders title status:choice:open,paid,late amount:money placed_at:datetime customer:references:customers',
  )
  const env = await seed(serverUrl, ACCOUNTS, folder, [...PORTICO, 'db', 'migrate', '--root', root])
  const sql = postgres(env.DATABASE_URL)
  await sql`insert into customers (name) select 'Customer ' || n from generate_series(1, 1000) n`
  await sql`
    insert into orders (title, status, amount, placed_at, customer_id)
    select 'Order ' || n, case when n % 1000 = 0 then 'late' when n % 10 = 0 then 'open' else 'paid' end,
      n::bigint * 7919 % 100000 / 100.0, now() - n * interval '1 minute', n % 1000 + 1
    from generate_series(1, ${ROWS}::int) n`
  await sql`create index on orders (status, id)`
  await sql`create index on orders (amount, id)`
  await sql`vacuum analyze`

  const portico = await startPortico(env, ACCOUNTS, ['--root', root])
  const get = async (action) => {
    const response = await fetch(`${portico.url}?action=${action}`, {
      headers: { cookie: portico.cookieOf(1) },
      redirect: 'manual',
    })
    if (response.status !== 200) throw new Error(`${action} answered ${response.status}.`)
    return response
  }
  const times = {}
  for (const query of QUERIES) {
    const ms = await timed(async () => {
      if (!(await (await get(`admin/orders&${query}`)).text()).includes('Order '))
        throw new Error(`${query} has no rows.`)
    })
    times[query || 'first page'] = { ms: round(ms) }
  }
  console.table(times)

  const started = performance.now()
  const readings = [residentMb(portico.pid)]
  let lines = 0
  for await (const piece of (await get('admin/orders/export')).body) {
    for (const byte of piece) if (byte === 10) lines++
    if (lines >= (readings.length * ROWS) / 5) readings.push(residentMb(portico.pid))
  }
  if (lines !== ROWS + 1) throw new Error(`The export has ${lines} lines.`)
  console.log(
    `The export takes ${round((performance.now() - started) / 1000, 1)} s. Resident MB before it, and after each fifth: ${readings.map((each) => round(each)).join(', ')}`,
  )
  await sql.end()
}
