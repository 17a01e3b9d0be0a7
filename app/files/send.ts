import type { Context } from '../web/context.ts'
import { HttpError } from '../web/http-errors.ts'
import { SizedSource, sendUntrusted } from '../web/response/send.ts'
import { FileStore } from './store.ts'

/** Always as a download, so that nothing in it can run as the site. An `img` shows it all the same. */
export async function sendFile(context: Context, id: string): Promise<void> {
  const store = new FileStore(context.services)
  const file = await store.find(id)
  if (!file) throw new HttpError(404, 'There is no such file.')
  const source = new SizedSource(file.size, (range) => store.read(file, range))
  return sendUntrusted(context, source, { name: file.name, type: file.type, version: file.id })
}
