import { Control } from 'portico'
import { z } from 'zod'

const form = z.object({ id: z.coerce.number().int() })

export default class OutboxControl extends Control {
  async launch(): Promise<void> {
    const { id } = await this.validate(form)
    if (!(await this.mail.retry(id)))
      this.reject(this.t('This mail has been sent, or is being sent now.'))
    await this.audit.record('mail.retry', { details: { mail: id } })
    this.flash('The mail will be sent again.')
    return this.redirect('admin/mail')
  }
}
