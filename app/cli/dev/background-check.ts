import { type ChildProcess, execFile } from 'node:child_process'
import { constants, setPriority } from 'node:os'
import { join } from 'node:path'
import { packageRoot } from '../../shared/files/package-root.ts'
import type { Log } from '../../shared/log.ts'

/** Long enough for a reload and its first page to be over. */
const QUIET_MS = 1000
const FINDING = /^(.+:\d+: (error|warning)|error): /
const BIN = join(packageRoot, 'bin/portico.js')

/** Runs `portico check` once the site's files have come to rest, and says what is new. */
export class BackgroundCheck {
  #timer: NodeJS.Timeout | undefined
  #running: ChildProcess | undefined
  #shown = ''

  constructor(
    private readonly root: string,
    private readonly log: Log,
  ) {}

  schedule(): void {
    this.stop()
    this.#timer = setTimeout(() => this.#run(), QUIET_MS)
  }

  stop(): void {
    clearTimeout(this.#timer)
    this.#running?.kill('SIGKILL')
    this.#running = undefined
  }

  #run(): void {
    const child = execFile(
      process.execPath,
      [BIN, 'check', '--root', this.root],
      (_, found, failure) => {
        // The site's own code may print too, as it is loaded.
        const lines = `${found}\n${failure}`.split('\n').filter((line) => FINDING.test(line))
        if (child === this.#running) this.#show(lines.join('\n'))
      },
    )
    this.#running = child
    child.once('spawn', () => child.pid && setPriority(child.pid, constants.priority.PRIORITY_LOW))
  }

  #show(found: string): void {
    if (found === this.#shown) return
    this.#shown = found
    if (found) this.log.warn(`portico check says:\n${found}`)
    else this.log.info('portico check finds nothing more.')
  }
}
