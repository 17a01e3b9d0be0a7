import type { Outcome } from '../../shared/outcome.ts'
import { type Invitation, invite, revokeInvitation, toInvitation } from './invitations.ts'
import type { InvitationScope } from './scope.ts'

/** `accounts.invitations`. They work in every registration mode but `closed`. */
export class Invitations {
  readonly #scope: InvitationScope

  constructor(scope: InvitationScope) {
    this.#scope = scope
  }

  /** Those not yet accepted, the newest first. */
  async list(): Promise<Invitation[]> {
    return (await this.#scope.links.list('invite')).map(toInvitation)
  }

  /** Mails a link to register with that address, and so join these groups. It replaces an older one. */
  send(email: string, groups: readonly string[] = []): Promise<Outcome> {
    return invite(this.#scope, email, groups)
  }

  revoke(id: number): Promise<Outcome> {
    return revokeInvitation(this.#scope, id)
  }
}
