import type { Log } from '../shared/log.ts'
import { logStray } from '../shared/unawaited.ts'

/** Closes once on Ctrl-C or SIGTERM, and then exits with 0. Returns the same for other causes. */
export function closeOnSignal(close: () => Promise<void>): () => void {
  let isClosing = false
  const stop = (): void => {
    if (!isClosing) close().then(() => process.exit(0))
    isClosing = true
  }
  process.on('SIGINT', stop).on('SIGTERM', stop)
  return stop
}

/** One action's forgotten `await` must not take the site down. */
export function logStrayRejections(log: Log): void {
  process.on('unhandledRejection', (error) => logStray(log, error))
}

/** The command's last line has no stack, and a crash in production cannot be had again at will. */
export function logCrashes(log: Log): void {
  process.on('uncaughtExceptionMonitor', (error) => log.fatal({ error }, 'The site crashed'))
}
