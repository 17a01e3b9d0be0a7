/** What the forms and fields of one page keep between them while it is drawn. */
export class FormState {
  token: string | undefined
  needsScript = false
  /** Whether the form that is being drawn is the one that was rejected. */
  isInSentForm = true
  /** Whether it is a GET form for this very page, whose fields then show what was asked for. */
  isInSearchForm = false
  /** The names whose errors a field has shown. */
  readonly shownErrors = new Set<string>()
  readonly #ids = new Map<string, number>()

  /** Two forms on one page may well have a field of the same name. */
  idFor(name: string): string {
    const id = name.replace(/[^\w-]/g, '-')
    const count = (this.#ids.get(id) ?? 0) + 1
    this.#ids.set(id, count)
    return count === 1 ? id : `${id}-${count}`
  }
}
