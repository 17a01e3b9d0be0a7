import type { SiteApi } from 'portico'
import { Categories, Tickets } from '../app/models.ts'

export default async function seed(site: SiteApi): Promise<void> {
  const { accounts } = site
  const add = async (username: string, groups: string[] = []) => {
    const account = { username, email: `${username}@example.org`, emailVerified: true, groups }
    const outcome = await accounts.create({ ...account, password: 'tickets and comments' })
    if (!outcome.ok) throw new Error(JSON.stringify(outcome.errors))
    return outcome.user
  }
  const sam = await add('sam', ['staff'])
  const billing = await Categories.for(site).as(sam).create({ name: 'Billing' })
  for (const [name, owner] of Object.entries({ Acme: 'mara', Globex: 'tom' })) {
    const user = await add(owner)
    const made = await accounts.teams.create(name, user)
    if (!made.ok) throw new Error(JSON.stringify(made.errors))
    const ticket = { title: `Wrong invoice for ${name}`, body: 'We were charged **twice**.' }
    const links = { teamId: made.team.id, categoryId: billing.id, assigneeId: sam.id }
    await Tickets.for(site)
      .as(user)
      .unrestricted()
      .create({ ...ticket, ...links, amount: '120.00' })
  }
}
