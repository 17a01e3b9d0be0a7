import { type HTMLElement, parse } from 'node-html-parser'
import { currentValue, encodeForm, type FormValues, fillIn, findControl, textOf } from './form.ts'

interface Navigator {
  navigate(url: URL, init?: RequestInit): Promise<TestPage>
}

interface Loaded {
  url: URL
  action: string
  response: Response
  redirects: string[]
  body: string
}

/**
 * A page that a test client has open. Like a browser's tab, it stays usable while others are opened.
 *
 * @example
 * const saved = await page.submit('Save note', { 'New note': 'Buy oars' })
 */
export class TestPage {
  readonly url: URL
  readonly action: string
  readonly status: number
  readonly headers: Headers
  /** The `Location` of each redirect on the way here. */
  readonly redirects: string[]
  /** The response as it was sent. */
  readonly body: string
  readonly #client: Navigator
  readonly #document: HTMLElement

  constructor(client: Navigator, { url, action, response, redirects, body }: Loaded) {
    this.url = url
    this.action = action
    this.status = response.status
    this.headers = response.headers
    this.redirects = redirects
    this.body = body
    this.#client = client
    this.#document = parse(body, { blockTextElements: { script: false, style: false } })
  }

  /** What a person can read on it. */
  get text(): string {
    return textOf(this.#document.querySelector('body') ?? this.#document)
  }

  /** Flash messages, and errors about a form as a whole. */
  get messages(): string[] {
    return this.texts('[role=alert], [role=status]')
  }

  /** The errors shown at fields, by field name. */
  get errors(): Record<string, string[]> {
    const invalid = this.#document.querySelectorAll('[aria-invalid=true]')
    return Object.fromEntries(
      invalid.map((field) => [
        field.getAttribute('name'),
        this.texts(`[id="${field.getAttribute('aria-describedby')?.split(' ').at(-1)}"] li`),
      ]),
    )
  }

  /** The text of each element that a CSS selector matches. */
  texts(selector: string): string[] {
    return this.#document.querySelectorAll(selector).map(textOf)
  }

  /** What a field holds, by label or name. Undefined for an unticked checkbox. */
  value(field: string): string | undefined {
    return currentValue(findControl(this.#document, field))
  }

  click(link: string): Promise<TestPage> {
    const href = this.#find('a[href]', link).getAttribute('href') ?? ''
    return this.#client.navigate(new URL(href, this.url))
  }

  /** Fills in fields, by label or name, and presses the button with this text, in the `row` that has that text. */
  submit(
    button: string,
    values: FormValues = {},
    { row }: { row?: string } = {},
  ): Promise<TestPage> {
    const pressed = this.#find('form button', button, row)
    const form = pressed.closest('form') ?? pressed
    const entries = fillIn(form, values)
    const name = pressed.getAttribute('name')
    if (name) entries.push([name, pressed.getAttribute('value') ?? ''])

    const url = new URL(
      pressed.getAttribute('formaction') ?? form.getAttribute('action') ?? '',
      this.url,
    )
    const body = encodeForm(entries, form.getAttribute('enctype') === 'multipart/form-data')
    const isPost = form.getAttribute('method')?.toLowerCase() === 'post'
    if (isPost) return this.#client.navigate(url, { method: 'POST', body })
    return this.#client.navigate(Object.assign(url, { search: String(body) }))
  }

  /** The page's own content is searched before its header. */
  #find(selector: string, text: string, row = ''): HTMLElement {
    const all = [`main ${selector}`, selector].flatMap((each) =>
      this.#document.querySelectorAll(each),
    )
    const found = all.find(
      (each) =>
        (textOf(each) === text || each.getAttribute('aria-label') === text) &&
        (!row || textOf(each.closest('tr, li') ?? each).includes(row)),
    )
    if (found) return found
    const known = [...new Set(all.map(textOf))].join(', ')
    throw new Error(
      `There is no "${text}" on ${this.url.pathname}${this.url.search} (${this.status}). There are: ${known}.`,
    )
  }
}
