import type { User } from '../accounts/users/user.ts'
import { type SiteContext, servicesOf } from '../api/services-of.ts'
import { type Unawaited, unawaitedIn } from '../shared/unawaited.ts'
import { insideOf } from '../web/action.ts'
import { sendFile } from './send.ts'
import { FileStore, type StoredFile } from './store.ts'

/**
 * Keeps files in the database, for code that has no model. It does as it is told: who may have a
 * file is for the action to decide.
 *
 * @example
 * const stored = await Files.for(this).store(upload, { owner: this.user })
 */
export class Files {
  readonly #store: FileStore
  readonly #action: ReturnType<typeof insideOf>
  readonly #unawaited: Unawaited | undefined

  private constructor(context: SiteContext) {
    this.#store = new FileStore(servicesOf(context))
    this.#action = insideOf(context)
    this.#unawaited = this.#action?.unawaited ?? unawaitedIn(context)
  }

  static for(context: SiteContext): Files {
    return new Files(context)
  }

  /** It joins the open transaction. The file stays until it is deleted, or its `owner`'s account is. */
  store(file: File, { owner }: { owner?: User } = {}): Promise<StoredFile> {
    if (!(file instanceof File))
      throw new TypeError('store needs a File, such as this.input.file(name) gives.')
    return this.#watch(this.#store.add(file, { ownerId: owner?.id || undefined }))
  }

  find(id: string): Promise<StoredFile | undefined> {
    return this.#store.find(id)
  }

  /** Its bytes. Undefined if there is no such file. */
  async read(id: string): Promise<ReadableStream<Uint8Array> | undefined> {
    const file = await this.#store.find(id)
    return file && this.#store.read(file)
  }

  /** Answers the request with it, or with the part that is asked for, or else with 404. */
  send(id: string): Promise<void> {
    if (!this.#action) throw new TypeError('Only a Script or a Control can send a file.')
    return this.#watch(sendFile(this.#action.context, id))
  }

  /** False if there is none, or if it is a model's: that one goes when its row lets go of it. */
  delete(id: string): Promise<boolean> {
    return this.#watch(this.#store.deleteLoose(id))
  }

  #watch<T>(work: Promise<T>): Promise<T> {
    return this.#unawaited?.watch(work) ?? work
  }
}
