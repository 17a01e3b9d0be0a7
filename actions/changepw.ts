import { members, Script } from 'portico'

export default class ChangePasswordScript extends Script {
  static access = members

  async launch(): Promise<void> {
    this.render('changepw')
  }
}
