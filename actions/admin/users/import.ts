import { Script } from 'portico'

export default class ImportScript extends Script {
  async launch(): Promise<void> {
    this.render('admin/users/import')
  }
}
