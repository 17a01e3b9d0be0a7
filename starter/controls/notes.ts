import { Control } from 'portico'
import { z } from 'zod'
import { notes } from '../db/schema/notes.ts'

const form = z.object({ text: z.string().trim().min(1).max(500, 'Use at most 500 characters.') })

export default class NotesControl extends Control {
  async launch(): Promise<void> {
    const { text } = await this.validate(form)
    await this.db.insert(notes).values({ text, ownerId: this.user.id })
    this.flash('Note saved.')
    return this.redirect('notes')
  }
}
