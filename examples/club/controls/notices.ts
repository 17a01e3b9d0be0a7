import { Control, can } from 'portico'
import { z } from 'zod'
import { notices, pictures } from '../db/schema/notices.ts'

const form = z.object({
  text: z.string().trim().min(1).max(2000, 'Use at most 2,000 characters.'),
  picture: z
    .file()
    .max(2_000_000, 'Send at most 2 MB.')
    .mime(['image/jpeg', 'image/png'], 'Send a JPEG or a PNG.')
    .optional(),
})

export default class NoticesControl extends Control {
  static access = can('notice.post')
  static bodyBytes = 10_000_000

  async launch(): Promise<void> {
    const { text, picture } = await this.validate(form)
    const upload = picture && {
      type: picture.type,
      bytes: Buffer.from(await picture.arrayBuffer()),
    }
    await this.db.transaction(async () => {
      const [notice] = await this.db
        .insert(notices)
        .values({ text, authorId: this.user.id })
        .returning()
      if (notice && upload)
        await this.db.insert(pictures).values({ noticeId: notice.id, ...upload })
    })
    this.flash(this.t('Your notice is up.'))
    return this.redirect('notices')
  }
}
