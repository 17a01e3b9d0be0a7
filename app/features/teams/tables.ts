import { boolean, integer, text, timestamp } from 'drizzle-orm/pg-core'
import { instant, portico } from '../../../db/schema.ts'

/**
 * The teams, for foreign keys and joins. Change them through `accounts.teams`, never by writing here.
 *
 * @example
 * teamId: integer('team_id').notNull().references(() => teams.id, { onDelete: 'cascade' })
 */
export const teams = portico.table('teams', {
  id: integer('id').primaryKey().generatedByDefaultAsIdentity(),
  name: text('name').notNull(),
  createdAt: timestamp('created_at', instant).notNull().defaultNow(),
})

export const teamMembers = portico.table('team_members', {
  teamId: integer('team_id').notNull(),
  userId: integer('user_id').notNull(),
  role: text('role').notNull(),
})

export const teamInvitations = portico.table('team_invitations', {
  id: integer('id').primaryKey().generatedByDefaultAsIdentity(),
  teamId: integer('team_id').notNull(),
  email: text('email').notNull(),
  emailKey: text('email_key').notNull(),
  role: text('role').notNull(),
  inviterId: integer('inviter_id'),
  isByAdministrator: boolean('is_by_administrator').notNull(),
  expiresAt: timestamp('expires_at', instant).notNull(),
})
