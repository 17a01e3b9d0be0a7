import { anyone, Script } from 'portico'

export default class LogoffScript extends Script {
  // Open to all, or a session that has run out would be asked to log on in order to log off.
  static access = anyone

  async launch(): Promise<void> {
    this.render('logoff')
  }
}
