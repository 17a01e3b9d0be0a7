import { eq } from 'drizzle-orm'
import { defineConfig, defineFields, group } from 'portico'
import { type Notice, notices } from '../db/schema/notices.ts'
import { rules } from './rules.ts'

const fields = defineFields({
  full_name: { label: 'Full name', autocomplete: 'name' },
  side: { label: 'Side', type: 'select', options: ['Bow', 'Stroke', 'Cox'] },
  locker: { label: 'Locker', type: 'number', adminOnly: true },
  agreed: { label: 'Has agreed to the club rules', type: 'checkbox', adminOnly: true },
})

export default defineConfig({
  name: 'Harbour Rowing',
  languages: { offered: ['en'] },
  fields,
  rules,
  conditions: [{ isMet: ({ user }) => user.fields.agreed, divert: 'terms' }],
  destinations: { landing: [{ when: group('admin'), to: 'admin' }], afterLogon: 'notices' },
  hooks: {
    delete: ({ user }) =>
      user.fields.locker === null ? undefined : 'The locker key must be handed in first.',
    export: async ({ db, user }) => ({
      notices: await db.select().from(notices).where(eq(notices.authorId, user.id)),
    }),
  },
})

declare module 'portico' {
  interface Site {
    fields: typeof fields
    permissions: {
      'notice.post': undefined
      'notice.read': Notice
      'notice.delete': Notice
      'notice.moderate': undefined
    }
  }
}
