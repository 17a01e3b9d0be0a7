import { createLog, type Log, readableSink } from '../shared/log.ts'

/** A command's log goes to standard error, so that its result can be piped. */
export function consoleLog(level: string): Log {
  return createLog(level, readableSink(process.stderr))
}
