import { members, Script } from 'portico'

export default class DeleteAccountScript extends Script {
  static access = members

  async launch(): Promise<void> {
    this.render('account/delete')
  }
}
