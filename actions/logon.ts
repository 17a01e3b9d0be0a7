import { guests, Script } from 'portico'

export default class LogonScript extends Script {
  static access = guests

  async launch(): Promise<void> {
    this.render('logon', { next: this.input.get('next') })
  }
}
