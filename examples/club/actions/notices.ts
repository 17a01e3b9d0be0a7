import { desc, eq, or, sql } from 'drizzle-orm'
import { Script, users } from 'portico'
import { notices, pictures } from '../db/schema/notices.ts'

export default class NoticesScript extends Script {
  static menu = 'Noticeboard'

  async launch(): Promise<void> {
    // A paged list cannot ask the rules row by row, so this says in SQL what notice.read grants.
    const isReadable = this.can('notice.moderate')
      ? sql`true`
      : or(eq(notices.isHidden, false), eq(notices.authorId, this.user.id))
    const paging = this.paginate(await this.db.$count(notices, isReadable), 10)
    const rows = await this.db
      .select({ notice: notices, author: users.username, pictureType: pictures.type })
      .from(notices)
      .innerJoin(users, eq(users.id, notices.authorId))
      .leftJoin(pictures, eq(pictures.noticeId, notices.id))
      .where(isReadable)
      .orderBy(desc(notices.id))
      .limit(paging.limit)
      .offset(paging.offset)
    this.render('notices', { rows, paging })
  }
}
