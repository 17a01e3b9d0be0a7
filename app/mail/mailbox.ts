import { randomUUID } from 'node:crypto'
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { listFiles } from '../shared/files/list-files.ts'
import { linksIn, type Message, type Transport } from './message.ts'

const MAILS_KEPT = 50

export interface ReceivedMail extends Message {
  id: string
  receivedAt: string
}

/** Where mail goes in development. It is kept in files, so it outlasts a reload. */
export class Mailbox implements Transport {
  constructor(private readonly folder: string) {}

  async deliver(message: Message): Promise<void> {
    const id = `${Date.now()}-${randomUUID().slice(0, 8)}`
    const mail: ReceivedMail = { ...message, id, receivedAt: new Date().toISOString() }
    const draft = join(this.folder, `.${id}`)
    await mkdir(this.folder, { recursive: true, mode: 0o700 })
    await writeFile(draft, JSON.stringify(mail), { mode: 0o600 })
    await rename(draft, join(this.folder, `${id}.json`))
    for (const old of listFiles(this.folder).slice(0, -MAILS_KEPT)) await rm(join(this.folder, old))
    console.log(
      [`Mail to ${message.to}: ${message.subject}`, ...linksIn(message.text)].join('\n  '),
    )
  }

  /** Newest first. */
  list(): Promise<ReceivedMail[]> {
    const read = async (file: string): Promise<ReceivedMail> =>
      JSON.parse(await readFile(join(this.folder, file), 'utf8'))
    return Promise.all(listFiles(this.folder).slice(-MAILS_KEPT).reverse().map(read))
  }
}
