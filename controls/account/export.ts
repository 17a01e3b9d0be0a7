import { Control } from 'portico'

export default class ExportControl extends Control {
  static sensitive = true

  async launch(): Promise<void> {
    const data = JSON.stringify(await this.accounts.export(this.user), null, 2)
    this.response.headers.set('cache-control', 'no-store')
    return this.send(Buffer.from(data), { name: 'my-data.json' })
  }
}
