import { eq } from 'drizzle-orm'
import { Script } from 'portico'
import { findNotice } from '../../app/notices.ts'
import { pictures } from '../../db/schema/notices.ts'

export default class PictureScript extends Script {
  async launch(): Promise<void> {
    const notice = await findNotice(this)
    this.authorize('notice.read', notice)
    const [picture] = await this.db.select().from(pictures).where(eq(pictures.noticeId, notice.id))
    if (!picture) this.notFound()
    return this.send(picture.bytes, { type: picture.type })
  }
}
