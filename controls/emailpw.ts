import { Control } from 'portico'
import { z } from 'zod'

const form = z.object({ username: z.string().trim().min(1) })

export default class EmailPasswordControl extends Control {
  async launch(): Promise<void> {
    const { username } = await this.validate(form)
    await this.accounts.requestReset(username)
    this.flash('If there is such an account, a link is on its way to its email address.')
    return this.redirect('emailpw')
  }
}
