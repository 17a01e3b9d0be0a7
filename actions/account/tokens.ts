import { members, Script } from 'portico'

export default class TokensScript extends Script {
  static access = members
  static sensitive = true

  async launch(): Promise<void> {
    const newToken = this.session.getSealed('portico.token')
    if (newToken) this.session.delete('portico.token')
    const tokens = await this.accounts.apiTokens.list(this.user)
    this.render('account/tokens', { newToken, tokens, now: this.request.startedAt })
  }
}
