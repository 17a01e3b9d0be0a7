import { eq } from 'drizzle-orm'
import { Control } from 'portico'
import { findNotice } from '../../app/notices.ts'
import { notices } from '../../db/schema/notices.ts'

export default class DeleteNoticeControl extends Control {
  async launch(): Promise<void> {
    const notice = await findNotice(this)
    this.authorize('notice.delete', notice)
    await this.db.delete(notices).where(eq(notices.id, notice.id))
    this.flash(this.t('The notice is deleted.'))
    return this.redirect('notices')
  }
}
