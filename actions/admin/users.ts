import { Script } from 'portico'
import { z } from 'zod'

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
      group: group || undefined,
      ...(status === 'unverified' ? { emailVerified: false } : { status }),
    }
    const paging = this.paginate(await this.accounts.count(filter), 25)
    this.render('admin/users', {
      asked: { q, group, status, order },
      paging,
      accounts: await this.accounts.list({ ...filter, ...paging, order }),
      groups: await this.accounts.groups.list(),
    })
  }
}
