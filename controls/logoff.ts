import { Control } from 'portico'

export default class LogoffControl extends Control {
  async launch(): Promise<void> {
    await this.logoff()
    this.flash('You are logged off.')
  }
}
