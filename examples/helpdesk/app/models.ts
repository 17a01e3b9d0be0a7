import { group, inTeam, members, model, ownedBy, through } from 'portico'
import { categories, comments, companies, tickets } from '../db/schema.ts'

export const staff = group('staff')

export const Companies = model(companies, {
  fields: {
    teamId: { label: 'Company' },
    plan: {},
    website: { type: 'url' },
    notes: { type: 'longText' },
  },
  team: 'teamId',
  title: 'teamId',
  read: staff,
  update: staff,
})

export const Categories = model(categories, {
  fields: { name: {} },
  sort: 'name',
  read: members,
  write: staff,
})

export const Tickets = model(tickets, {
  fields: {
    teamId: { label: 'Company' },
    title: {},
    body: { type: 'markdown', label: 'Description' },
    priority: {},
    status: { write: staff },
    categoryId: { from: Categories },
    dueAt: {},
    amount: { type: 'money', currency: 'GBP' },
    attachments: { type: 'files' },
    authorId: {},
    assigneeId: { among: 'staff', write: staff },
  },
  team: 'teamId',
  owner: 'authorId',
  read: [staff, inTeam(tickets.teamId)],
  write: [staff, inTeam(tickets.teamId)],
  delete: staff,
  history: true,
})

export const Comments = model(comments, {
  fields: {
    authorId: {},
    writtenAt: { readOnly: true },
    body: { type: 'markdown', label: 'Comment' },
  },
  owner: 'authorId',
  read: through(comments.ticketId, Tickets),
  create: through(comments.ticketId, Tickets),
  update: ownedBy(comments.authorId),
  delete: staff,
  hooks: {
    async afterCreate(event) {
      const { row: comment, user, accounts, mail } = event
      const ticket = await Tickets.for(event).find(comment.ticketId)
      const assignee = await accounts.find(ticket.assigneeId ?? 0)
      if (!assignee?.email || assignee.status !== 'active') return
      // They may have left the staff since it was assigned.
      if (await Tickets.for(event).as(assignee).can('read', ticket.id))
        await mail.send('comment', assignee.email, { ticket, comment, user })
    },
  },
})
