import { z } from 'zod'
import { Job } from '../../../../../dist/bundle/index.js'

export default class PingJob extends Job.withInput(z.object({ sentAt: z.number() })) {
  launch() {
    globalThis.onJob(this.input)
  }
}
