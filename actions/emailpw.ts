import { anyone, Script } from 'portico'

export default class EmailPasswordScript extends Script {
  // A member who is still logged on may have forgotten their password too.
  static access = anyone

  async launch(): Promise<void> {
    this.render('emailpw')
  }
}
