import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import type { Socket } from 'node:net'
import type { Variables } from '../../portal/environment.ts'
import { entryPoint } from '../../shared/files/package-root.ts'
import type { Log } from '../../shared/log.ts'

/** Editors save in several steps, and generators write several files. */
const SETTLE_MS = 80
/** The next spare waits this long, so as not to slow the page that is being waited for. */
const FIRST_PAGE_MS = 150

/** What a site process says: that it can be started, how that went, that it has a connection, or has loaded a file. */
export type Report =
  | { state: 'warm' }
  | { state: 'taken' }
  | { state: 'imported'; path: string }
  | { state: 'broken' }
  | { state: 'serving'; notes: string[] }

interface SiteProcess {
  child: ChildProcess
  warm: Promise<unknown>
}

/** Keeps one process serving the site's latest code, and another warmed up to replace it. */
export class Reloader {
  /** Each with the connections that are on their way to it. */
  readonly #children = new Map<ChildProcess, Socket[]>()
  readonly #waiting: Socket[] = []
  #spare: SiteProcess | undefined
  #latest: ChildProcess | undefined
  #state: 'loading' | 'serving' | 'broken' | 'ended' | 'stopped' = 'loading'
  #timer: NodeJS.Timeout | undefined
  #hasServed = false

  constructor(
    private readonly root: string,
    private readonly env: Variables,
    private readonly log: Log,
    private readonly onImport: (path: string) => void,
  ) {
    this.#spare = this.#spawn()
  }

  /** Passes a connection to the site, or holds it until the site has loaded. */
  hand(socket: Socket): void {
    if (this.#state === 'serving' || this.#state === 'broken') {
      if (this.#latest) this.#send(this.#latest, socket)
      return
    }
    this.#waiting.push(socket.on('error', () => {}))
    if (this.#state === 'ended') this.start()
  }

  notice(path: string, isLoaded: boolean): void {
    if (this.#state === 'stopped' || (this.#state !== 'broken' && !isLoaded)) return
    // The spare has read these already.
    if (/^(package|tsconfig).*\.json$/.test(path)) {
      this.#spare?.child.kill()
      this.#spare = undefined
    }
    this.#retire()
    this.#state = 'loading'
    this.#timer = setTimeout(() => this.start(), SETTLE_MS)
  }

  start(): void {
    this.#retire()
    const { child, warm } = this.#spare ?? this.#spawn()
    this.#spare = undefined
    this.#latest = child
    this.#state = 'loading'
    child.on('message', (report: Report) => child === this.#latest && this.#onReport(report))
    warm.then(() => child.send(this.#hasServed ? 'reload' : 'start', () => {}))
  }

  async stop(): Promise<void> {
    this.#retire()
    this.#state = 'stopped'
    await Promise.all(
      [...this.#children.keys()].map((child) => child.kill() && once(child, 'exit')),
    )
  }

  /** This process keeps its own end until the child has taken it, to close it if the child dies first. */
  #send(child: ChildProcess, socket: Socket): void {
    this.#children.get(child)?.push(socket.on('error', () => {}))
    child.send('connection', socket, { keepOpen: true }, () => {})
  }

  #onReport(report: Report): void {
    if (report.state !== 'serving' && report.state !== 'broken') return
    this.#state = report.state
    if (report.state === 'serving') {
      for (const note of report.notes) this.log.info(note)
      this.#hasServed = true
    }
    for (const socket of this.#waiting.splice(0)) this.hand(socket)
    this.#timer = setTimeout(() => {
      this.#spare ??= this.#spawn()
    }, FIRST_PAGE_MS)
  }

  #retire(): void {
    clearTimeout(this.#timer)
    const child = this.#latest
    this.#latest = undefined
    // A message, unlike a signal, arrives after the connections that were handed over before it.
    child?.send('stop', () => {})
    // Code that is stuck in a loop never sees the message.
    if (child) setTimeout(() => child.kill('SIGKILL'), 15_000).unref()
  }

  #spawn(): SiteProcess {
    const child = fork(entryPoint('site-process'), [this.root], {
      env: this.env,
    })
    const inTransit: Socket[] = []
    this.#children.set(child, inTransit)
    child.on('message', (report: Report) => {
      if (report.state === 'taken') inTransit.shift()?.destroy()
      if (report.state === 'imported') this.onImport(report.path)
    })
    child.on('exit', (code, signal) => {
      this.#children.delete(child)
      for (const socket of inTransit) socket.destroy()
      if (child === this.#spare?.child) this.#spare = undefined
      if (child !== this.#latest) return
      const text = `The site's process ended (${signal ?? code}). The next request starts it again.`
      this.log.error(text)
      this.#state = 'ended'
      for (const socket of this.#waiting.splice(0))
        socket.resume().end(`HTTP/1.1 500 Ended\r\n\r\n${text}`)
    })
    const warm = new Promise((resolve) =>
      child.on('message', ({ state }: Report) => state === 'warm' && resolve(state)),
    )
    return { child, warm }
  }
}
