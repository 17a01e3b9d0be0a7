import { type DestinationStream, type Logger, pino } from 'pino'

export type Log = Logger

const FLUSH_MS = 25
let unwritten = ''

function flush(): void {
  process.off('exit', flush).stdout.write(unwritten)
  unwritten = ''
}

/** Gathers lines for a moment, as a write for each costs the profile page 6%. */
const standardOutput: DestinationStream = {
  write(line: string): void {
    if (!unwritten) {
      setTimeout(flush, FLUSH_MS).unref()
      process.on('exit', flush)
    }
    unwritten += line
  },
}

/** Writes JSON lines, to standard output unless given a sink. */
export function createLog(level: string, sink?: DestinationStream): Log {
  const options = {
    level,
    serializers: { error: describeError },
    formatters: { level: (label: string) => ({ level: label }) },
    timestamp: pino.stdTimeFunctions.isoTime,
  }
  return pino(options, sink ?? standardOutput)
}

/** Only the stacks: an error's other properties can hold anything, such as a mail or a password. */
export function describeError(error: unknown): string {
  // An object may have no way to become a string.
  if (!(error instanceof Error))
    return typeof error === 'object' && error && !error.toString ? '[object Object]' : String(error)
  const own = error.stack ?? `${error.name}: ${error.message}`
  return error.cause instanceof Error || typeof error.cause === 'string'
    ? `${own}\nCaused by ${describeError(error.cause)}`
    : own
}

/** Turns the lines into ones for a person to read. */
export function readableSink(stream: NodeJS.WritableStream = process.stdout): DestinationStream {
  return {
    write(line: string): void {
      const { level, msg, error, time: _, pid: __, hostname: ___, ...details } = JSON.parse(line)
      const label = level === 'info' ? '' : `${level}: `
      const pairs = Object.entries(details).map(([key, value]) => ` ${key}=${value}`)
      stream.write(`${label}${msg}${pairs.join('')}\n${error ? `${error}\n` : ''}`)
    },
  }
}
