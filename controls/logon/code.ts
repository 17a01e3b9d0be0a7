import { Control } from 'portico'
import { z } from 'zod'

const form = z.object({ code: z.string().trim().min(1) })

export default class CodeControl extends Control {
  async launch(): Promise<void> {
    const { code } = await this.validate(form)
    return this.finishLogon(code)
  }
}
