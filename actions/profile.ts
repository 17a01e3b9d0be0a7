import { members, Script } from 'portico'

export default class ProfileScript extends Script {
  static access = members

  async launch(): Promise<void> {
    this.render('profile')
  }
}
