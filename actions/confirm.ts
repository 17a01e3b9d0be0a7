import { members, Script } from 'portico'

export default class ConfirmScript extends Script {
  static access = members

  async launch(): Promise<void> {
    this.render('confirm', { next: this.input.get('next') })
  }
}
