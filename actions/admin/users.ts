import { Script } from 'portico'
import { z } from 'zod'

/** Counting every match of a broad search would read the whole table. */
const MOST_FOUND = 5000

const query = z.object({
  q: z.string().catch(''),
  group: z.string().catch(''),
  status: z.enum(['active', 'pending', 'suspended', 'unverified']).optional().catch(undefined),
  order: z.enum(['name', 'newest', 'oldest']).optional().catch(undefined),
})

export default class UsersScript extends Script {
  async launch(): Promise<void> {
    const { q, group, status, order } = await this.validate(query)
    const filter = {
      search: q,
      inProfiles: true,
      group: group || undefined,
      ...(status === 'unverified' ? { emailVerified: false } : { status }),
    }
    const atMost = q ? MOST_FOUND : undefined
    const paging = this.paginate(await this.accounts.count({ ...filter, atMost }), 25)
    this.render('admin/users', {
      asked: { q, group, status, order },
      paging,
      hasMore: paging.total === atMost,
      accounts: paging.total ? await this.accounts.list({ ...filter, ...paging, order }) : [],
      groups: await this.accounts.groups.list(),
    })
  }
}
