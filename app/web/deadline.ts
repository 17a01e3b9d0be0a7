import { Deadline } from '../../db/deadline.ts'
import type { Context } from './context.ts'
import { OutOfTime } from './http-errors.ts'

/** Gives up on a request that is not answered in time. Its code cannot be stopped, but loses the database. */
export function inTime(context: Context, work: () => Promise<void>): Promise<void> {
  const { request, services } = context
  const { actionSeconds } = services.config.limits
  const deadline = new Deadline(actionSeconds)
  context.restartDeadline = () => deadline.restart()
  return new Promise((resolve, reject) => {
    const watch = (): void => {
      // A slow upload is the server's request limit to judge.
      if (request.isReceiving) deadline.restart()
      if (deadline.hasPassed) giveUp()
      else timer = setTimeout(watch, deadline.msLeft)
    }
    const giveUp = (): void => {
      const error = new OutOfTime(
        `"${request.action}" took over ${actionSeconds} seconds (limits.actionSeconds).`,
      )
      reject(error)
      request.abort(error)
    }
    let timer = setTimeout(watch, actionSeconds * 1000)
    const finish = (): void => {
      clearTimeout(timer)
      // What an action leaves running on purpose, such as a stream, may go on.
      if (!deadline.hasPassed) deadline.lift()
    }
    services.transactions.until(deadline, work).finally(finish).then(resolve, reject)
  })
}
