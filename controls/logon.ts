import { Control } from 'portico'
import { z } from 'zod'

const form = z.looseObject({
  username: z.string().trim().min(1),
  password: z.string().min(1),
  remember: z.string().optional(),
})

export default class LogonControl extends Control {
  async launch(): Promise<void> {
    const { username, password, remember, ...others } = await this.validate(form)
    const extra = await this.accounts.checkLogonFields(others)
    if (!extra.ok) this.reject(extra.errors)
    const user = await this.accounts.authenticate(username, password)
    if (!user) this.reject(this.t('The name or the password is wrong.'))
    const sealedValues = this.config.logon.keepPassword ? { password } : {}
    return this.logon(user, { remember: Boolean(remember), values: extra.values, sealedValues })
  }
}
