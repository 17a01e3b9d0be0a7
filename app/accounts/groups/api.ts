import { fold } from '../../shared/fold.ts'
import type { Outcome } from '../../shared/outcome.ts'
import type { Slice } from '../../shared/slice.ts'
import { changeAccount } from '../users/transact.ts'
import type { User } from '../users/user.ts'
import { changeAccountGuarded } from './administrators.ts'
import { createGroup, removeGroup, requireGroup, setGroups } from './groups.ts'
import type { GroupScope } from './scope.ts'

/** `accounts.groups`. Names are kept in lower case, and found in any. */
export class Groups {
  readonly #scope: GroupScope

  constructor(scope: GroupScope) {
    this.#scope = scope
  }

  list(): Promise<{ name: string; members: number }[]> {
    return this.#scope.groups.list()
  }

  create(name: string): Promise<Outcome<{ name: string }>> {
    return createGroup(this.#scope, name)
  }

  /** Its members keep their accounts. */
  remove(name: string): Promise<Outcome<{ name: string }>> {
    return removeGroup(this.#scope, name)
  }

  members(name: string, slice?: Slice): Promise<User[]> {
    return this.#scope.users.list({ ...slice, group: name })
  }

  /** How many members it has. */
  count(name: string): Promise<number> {
    return this.#scope.users.count({ group: name })
  }

  join(name: string, user: User): Promise<Outcome<{ user: User }>> {
    const scope = this.#scope
    return changeAccount(scope, user, (latest) =>
      setGroups(scope, latest, [...latest.groups, name]),
    )
  }

  leave(name: string, user: User): Promise<Outcome<{ user: User }>> {
    const scope = this.#scope
    return changeAccountGuarded(scope, user, async (latest) => {
      await requireGroup(scope, fold(name))
      return setGroups(
        scope,
        latest,
        latest.groups.filter((each) => each !== fold(name)),
      )
    })
  }
}
