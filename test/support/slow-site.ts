import { control, PUBLIC, script, writeSite } from './sites.ts'

export const CHEAP = 'passwords: { cost: 4 }'

/** A site for tests of real processes, whose actions can be slow in each way. */
export function slowSite(config = CHEAP, files = {}) {
  return writeSite({
    'app/config.ts': `export default { ${config} }`,
    'actions/who.ts': script(
      `this.json({ pid: process.pid, address: this.request.address, protocol: this.request.protocol })`,
      PUBLIC,
    ),
    'actions/slow.ts': script(
      `console.log('begun'); await new Promise((resolve) => setTimeout(resolve, 1500)); this.json('finished')`,
      PUBLIC,
    ),
    'actions/stuck.ts': script(
      `this.request.signal.addEventListener('abort', () => console.log('aborted'))
       console.log('begun')
       await this.db.transaction(async () => {
         await this.db.execute(sql\`insert into portico.groups values ('stuck')\`)
         await new Promise(() => {})
       })`,
      PUBLIC,
    ),
    'controls/sink.ts': control(
      `this.json(this.request.body.length)`,
      `${PUBLIC} static csrf = false`,
    ),
    ...files,
  })
}
