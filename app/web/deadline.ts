import { Deadline } from '../../db/deadline.ts'
import type { Context } from './context.ts'
import { OutOfTime } from './http-errors.ts'

/** Gives up on a request that is not answered in time. Its code cannot be stopped, but loses the database. */
export function inTime(context: Context, work: () => Promise<void>): Promise<void> {
  const { request, services } = context
  const deadline = new Deadline(services.config.limits.actionSeconds)
  context.restartDeadline = () => deadline.restart()
  return new Promise((resolve, reject) => {
    const watch = (): void => {
      // A slow upload is the server's request limit to judge.
      if (request.isReceiving) deadline.restart()
      if (deadline.hasPassed) fail(outOfTime(context))
      else timer = setTimeout(watch, deadline.msLeft)
    }
    // The transaction may be the first to notice, so the signal goes with any failure that is late.
    const fail = (error: unknown): void => {
      reject(error)
      if (deadline.hasPassed) request.abort(error)
    }
    const finish = (): void => {
      clearTimeout(timer)
      // What an action leaves running on purpose, such as a stream, may go on.
      if (!deadline.hasPassed) deadline.lift()
    }
    let timer = setTimeout(watch, deadline.seconds * 1000)
    services.transactions.until(deadline, work).finally(finish).then(resolve, fail)
  })
}

function outOfTime({ request, services }: Context): OutOfTime {
  const { actionSeconds } = services.config.limits
  return new OutOfTime(
    `"${request.action}" took over ${actionSeconds} seconds (limits.actionSeconds).`,
  )
}
