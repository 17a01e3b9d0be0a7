import { members, Script } from 'portico'

export default class ExportScript extends Script {
  static access = members

  async launch(): Promise<void> {
    this.render('account/export')
  }
}
