import { spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { cp } from 'node:fs/promises'
import { join } from 'node:path'
import postgres from 'postgres'
import { inject, vi } from 'vitest'
import { NO_POSTGRES } from './postgres.ts'
import { atEnd, repository, temporaryFolder } from './sites.ts'

const { PATH, HOME } = process.env

/** Runs `portico` as a real process, with none of this machine's own settings. */
export function portico(args, { cwd, env, input, bin = join(repository, 'bin/portico.js') } = {}) {
  const child = spawn(process.execPath, [bin, ...args], {
    cwd,
    env: { PATH, HOME, PORT: '0', ...env },
  })
  const run = { child, output: '', stdout: '', stderr: '' }
  for (const stream of ['stdout', 'stderr']) {
    child[stream].on('data', (chunk) => {
      run[stream] += chunk
      run.output += chunk
    })
  }
  child.stdin.end(input)
  const exited = once(child, 'close').then(([code]) => ({ ...run, code }))
  const stop = (signal = 'SIGTERM') => {
    child.kill(signal)
    return exited
  }
  atEnd(stop)
  return Object.assign(run, { exited, stop })
}

export const command = (args, options) => portico(args, options).exited

/** Starts a site and waits until it is ready. */
export async function serve(args, options) {
  const run = portico(args, options)
  const ready = vi.waitUntil(
    () => run.child.exitCode !== null || /Ready at (http[^\s"]+)/.exec(run.output),
    { timeout: 50_000 },
  )
  const found = await ready
  if (found === true) throw new Error(`The site did not start:\n${(await run.exited).output}`)
  return Object.assign(run, { url: found[1] })
}

/** The variables for an empty database on one engine. */
export async function emptyDatabase(engine, serverUrl = inject('postgresUrl')) {
  if (engine === 'server' && !serverUrl) throw new Error(NO_POSTGRES)
  const DATA_DIR = temporaryFolder()
  if (engine === 'embedded') {
    await cp(inject('emptyFolder'), join(DATA_DIR, 'db'), { recursive: true })
    return { DATA_DIR }
  }
  const name = `site_${randomUUID().slice(-12)}`
  await askServer({ DATABASE_URL: serverUrl }, `create database ${name}`)
  return { DATA_DIR, DATABASE_URL: serverUrl.replace(/\w+$/, name), SITE_SECRET: randomUUID() }
}

export async function askServer({ DATABASE_URL }, statement) {
  const sql = postgres(DATABASE_URL, { onnotice() {} })
  return [...(await sql.unsafe(statement).finally(() => sql.end()))]
}
