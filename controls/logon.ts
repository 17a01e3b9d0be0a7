import { Control } from 'portico'
import { z } from 'zod'

const form = z.object({
  username: z.string().trim().min(1),
  password: z.string().min(1),
  remember: z.string().optional(),
})

export default class LogonControl extends Control {
  async launch(): Promise<void> {
    const { username, password, remember } = await this.validate(form)
    const user = await this.accounts.authenticate(username, password)
    if (!user) this.reject(this.t('The name or the password is wrong.'))
    return this.logon(user, { remember: Boolean(remember) })
  }
}
