import { Script } from 'portico'

export default class HomeScript extends Script {
  async launch(): Promise<void> {
    return this.forward('notices')
  }
}
