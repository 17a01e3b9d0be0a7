import { guests, Script } from 'portico'

export default class RegisterScript extends Script {
  static access = guests

  async launch(): Promise<void> {
    this.render('register', { next: this.input.get('next') })
  }
}
