import { Script } from 'portico'

export default class TermsScript extends Script {
  async launch(): Promise<void> {
    this.render('terms')
  }
}
