import { defineConfig, verified } from 'portico'
import { companies } from '../db/schema.ts'

export default defineConfig({
  name: 'Helpdesk',
  timeZone: 'Europe/London',
  readableUrls: true,
  jobs: { folder: 'app/jobs' },
  teams: { create: verified },
  navigation: [{ label: 'Help', to: '/help/getting-started' }],
  destinations: { afterLogon: 'tickets' },
  hooks: {
    async teamCreate({ db, team }) {
      await db.insert(companies).values({ teamId: team.id })
    },
  },
})
