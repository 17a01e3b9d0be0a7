import { desc, eq } from 'drizzle-orm'
import { Script } from 'portico'
import { notes } from '../db/schema/notes.ts'

export default class NotesScript extends Script {
  static menu = 'Notes'

  async launch(): Promise<void> {
    const mine = await this.db
      .select()
      .from(notes)
      .where(eq(notes.ownerId, this.user.id))
      .orderBy(desc(notes.id))
    this.render('notes', { notes: mine })
  }
}
