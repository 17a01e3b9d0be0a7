import { eq } from 'drizzle-orm'
import { Control, can } from 'portico'
import { z } from 'zod'
import { findNotice } from '../../app/notices.ts'
import { notices } from '../../db/schema/notices.ts'

export default class ModerateControl extends Control {
  static access = can('notice.moderate')

  async launch(): Promise<void> {
    const { isHidden } = await this.validate(z.object({ isHidden: z.stringbool() }))
    const { id, authorId } = await findNotice(this)
    await this.db.transaction(async () => {
      await this.db.update(notices).set({ isHidden }).where(eq(notices.id, id))
      const about = { subject: await this.accounts.find(authorId), details: { notice: id } }
      await this.audit.record(isHidden ? 'Notice hidden' : 'Notice restored', about)
    })
    return this.redirect('notices')
  }
}
