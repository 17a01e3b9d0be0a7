import { anyone, Script } from 'portico'

export default class HomeScript extends Script {
  static access = anyone

  async launch(): Promise<void> {
    this.render('home', { name: this.user.fields.first_name ?? this.user.username })
  }
}
