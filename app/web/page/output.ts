import { toMarkup } from '../../shared/templates/html.ts'

/** The page's content so far. Nothing is sent before `launch` ends. */
export interface Output {
  /** The page's title, which the site's name follows. */
  title: string
  /** Appends text, escaped, or `html` markup as it is. */
  write(value: unknown): void
  clear(): void
}

export class OutputBuffer implements Output {
  title = ''
  #markup = ''

  write(value: unknown): void {
    this.#markup += toMarkup(value)
  }

  clear(): void {
    this.#markup = ''
  }

  toString(): string {
    return this.#markup
  }
}
