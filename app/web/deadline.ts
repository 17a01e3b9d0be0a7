import type { Context } from './context.ts'
import { OutOfTime } from './interruptions.ts'

/** Gives up on a request that is not answered in time. Its code is told, but cannot be stopped. */
export function inTime(context: Context, work: Promise<void>): Promise<void> {
  const { request, services } = context
  const { actionSeconds } = services.config.limits
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      // A slow upload is the server's request limit to judge.
      if (request.isReceiving) return timer.refresh()
      const error = new OutOfTime(
        `"${request.action}" took over ${actionSeconds} seconds (limits.actionSeconds).`,
      )
      reject(error)
      return request.abort(error)
    }, actionSeconds * 1000)
    context.deadline = timer
    work.then(
      () => {
        clearTimeout(timer)
        resolve()
      },
      (error: unknown) => {
        clearTimeout(timer)
        reject(error)
      },
    )
  })
}
