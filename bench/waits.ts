// What a site's author waits for, as multiples of starting Node and importing Hono.

import { execFileSync } from 'node:child_process'
import { appendFileSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { PORTICO, startServer } from './contenders.ts'
import { median, round, timed } from './load.ts'
import { generateSite, repository } from './site.ts'

const ROUNDS = 3
/** For the spare process to start, and the check to end. */
const SETTLE_MS = 15_000

/** Shared pages are divided among the processes that have them. */
function proportionalMb(pid) {
  const children = readdirSync(`/proc/${pid}/task`).flatMap(
    (task) => readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').match(/\d+/g) ?? [],
  )
  const own =
    Number(/Pss:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))[1]) / 1024
  return children.reduce((sum, child) => sum + proportionalMb(child), own)
}

export async function measureWaits({ folder }) {
  const node = (cwd, ...args) => execFileSync(process.execPath, args, { cwd, stdio: 'pipe' })
  const unit = await timed(() => node(repository, '--input-type=module', '-e', "import 'hono'"), 15)
  const samples = {}
  const note = async (name, work) => {
    samples[name] = [...(samples[name] ?? []), await timed(work, 1)]
  }
  let megabytes = 0
  for (let count = 0; count < ROUNDS; count++) {
    const root = generateSite(folder, 'resource tasks title:string body:text done:boolean due:date')
    let site = { url: '', pid: 0, stop() {} }
    const home = async () => (await fetch(site.url)).text()
    const dev = async () => {
      site = await startServer(
        [...PORTICO, 'dev', '--root', root],
        { DATA_DIR: join(root, '.data') },
        folder,
      )
      if (!(await home()).includes('Log on')) throw new Error('The site has no home page.')
    }
    await note('The first dev, to its first page', dev)
    await site.stop()
    await note('A later dev', dev)
    await sleep(SETTLE_MS)
    megabytes = proportionalMb(site.pid)
    await note('From saving an action to its page', async () => {
      appendFileSync(
        join(root, 'actions/home.ts'),
        "\nObject.assign(HomeScript, { menu: 'Changed' })",
      )
      for (let tries = 0; !(await home()).includes('Changed'); tries++) {
        if (tries > 1000) throw new Error('The change did not show.')
        await sleep(10)
      }
    })
    await site.stop()
    await note('portico routes', () => node(root, ...PORTICO, 'routes'))
    await note("A new site's tests", () =>
      node(root, join(repository, 'node_modules/vitest/vitest.mjs'), 'run', '--maxWorkers=100%'),
    )
    rmSync(root, { recursive: true })
  }
  console.log(
    `Starting Node and importing Hono takes ${round(unit)} ms. dev holds ${round(megabytes)} MB.`,
  )
  console.table(
    Object.fromEntries(
      Object.entries(samples).map(([name, all]) => [
        name,
        { ms: round(median(all)), '×': round(median(all) / unit, 1) },
      ]),
    ),
  )
}
