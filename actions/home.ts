import { members, Script } from 'portico'

export default class HomeScript extends Script {
  static access = members

  async launch(): Promise<void> {
    this.render('home')
  }
}
