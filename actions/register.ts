import { guests, Script } from 'portico'

export default class RegisterScript extends Script {
  static access = guests

  async launch(): Promise<void> {
    const { mode } = this.config.registration
    const token = this.input.get('token')
    const invitation =
      token && mode !== 'closed' ? await this.accounts.findLink('register', token) : undefined
    const isOpen = token ? invitation !== undefined : mode !== 'invite' && mode !== 'closed'
    if (!isOpen) this.response.status = 403
    const proof = this.input.get('via') ? String(this.session.get('portico.proof')) : undefined
    this.render(isOpen ? 'register' : 'register-closed', {
      invitation,
      token,
      newcomer: proof && this.accounts.providers.readProof(proof),
      next: this.input.get('next'),
    })
  }
}
