import { Job } from 'portico'
import { z } from 'zod'

export default class PingJob extends Job.withInput(z.object({ sentAt: z.number() })) {
  launch() {
    globalThis.onJob(this.input)
  }
}
