import { ne } from 'drizzle-orm'
import { members, pages } from 'portico'
import { Comments, Tickets } from '../app/models.ts'
import { tickets } from '../db/schema.ts'

export default class extends pages(Tickets, {
  columns: ['title', 'teamId', 'priority', 'status', 'dueAt', 'assigneeId'],
  filters: ['teamId', 'status', 'priority', 'categoryId', 'assigneeId'],
  children: [Comments],
  buttons: {
    close: { allow: members, when: ne(tickets.status, 'closed'), set: { status: 'closed' } },
  },
}) {
  static menu = 'Tickets'
}
