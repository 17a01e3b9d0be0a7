import { anyone, Script } from 'portico'

export default class HelpScript extends Script {
  static access = anyone
  static path = '/help/:slug'

  launch(): void {
    if (this.input.get('slug') !== 'getting-started') this.notFound()
    this.render('help/getting-started')
  }
}
