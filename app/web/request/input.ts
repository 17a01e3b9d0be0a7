import striptags from 'striptags'
import type { Form } from './body.ts'

/** The query and the form, exactly as sent. A name in the form hides the same name in the query. */
export interface Input {
  /** The first value, or an empty string. */
  get(name: string): string
  /** Every value, as of a group of checkboxes. */
  all(name: string): string[]
  /** The first value with its HTML tags removed. It is still text, and is escaped on output. */
  plain(name: string): string
  /** An uploaded file. */
  file(name: string): File | undefined
}

export class RequestInput implements Input {
  readonly query: URLSearchParams
  form: Form | undefined

  constructor(search: string) {
    this.query = new URLSearchParams(search)
  }

  /** A field that has the name of a path's parameter takes the path's value. */
  takeForm({ entries, json }: Form, params: Record<string, string>): void {
    const overrule = <T>([name, value]: [string, T]): [string, T | string] => [
      name,
      (Object.hasOwn(params, name) && params[name]) || value,
    ]
    const isObject = json instanceof Object && !Array.isArray(json)
    this.form = {
      entries: entries.map(overrule),
      json: isObject ? Object.fromEntries(Object.entries(json).map(overrule)) : json,
    }
  }

  get(name: string): string {
    return this.all(name)[0] ?? ''
  }

  all(name: string): string[] {
    const posted = this.#posted(name).filter((value) => typeof value === 'string')
    return posted.length > 0 ? posted : this.query.getAll(name)
  }

  plain(name: string): string {
    return striptags(this.get(name))
  }

  file(name: string): File | undefined {
    return this.#posted(name).find((value) => typeof value !== 'string')
  }

  /** What was typed into a field of the submitted form: the body's, or a search form's query. */
  typed(name: string): string[] {
    if (!this.form) return this.query.getAll(name)
    return this.#posted(name).filter((value) => typeof value === 'string')
  }

  #posted(name: string): (string | File)[] {
    return this.form?.entries.flatMap(([key, value]) => (key === name ? [value] : [])) ?? []
  }
}
