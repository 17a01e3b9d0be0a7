import { choicesOf, type Options } from '../../config/fields.ts'
import type { Query } from '../../config/site-url.ts'
import { attributes, type Html, html } from '../../views/html.ts'
import type { Context } from '../context.ts'
import { addressOf, currentAddress } from '../routing/addresses.ts'
import { issueToken, TOKEN_FIELD } from '../state/csrf.ts'

/** Any other key becomes an attribute. */
export interface FormOptions extends Record<string, unknown> {
  /** By default the form goes to the current URL. */
  action?: string
  query?: Query
  method?: 'get' | 'post'
  upload?: boolean
}

/** Any other key becomes an attribute of the input. */
export interface FieldOptions extends Record<string, unknown> {
  label?: string
  type?: string
  value?: unknown
  hint?: string
  options?: Options
}

/** The `form` and `field` helpers, for one page. */
export class Forms {
  readonly #claimed = new Set<string>()
  readonly #ids = new Map<string, number>()
  #token: string | undefined

  constructor(private readonly context: Context) {}

  get token(): string {
    this.#token ??= issueToken(this.context)
    return this.#token
  }

  /** Errors that no field on the page has shown, and that must not get lost. */
  get unclaimedErrors(): string[] {
    return [...(this.context.errors ?? [])].flatMap(([name, list]) =>
      this.#claimed.has(name) ? [] : list,
    )
  }

  open({ action, query, method = 'post', upload, ...rest }: FormOptions = {}): Html {
    const { context } = this
    const name = action ?? context.request.action
    if (method === 'get') {
      // A browser drops the query of a GET form's URL, so it travels in hidden fields.
      const runsControl = context.services.routes.find(name)?.control?.methods.includes('GET')
      const hidden = Object.entries({ action: name, ...query, ...(runsControl && { Submit: 1 }) })
      const tag = attributes({ method, action: context.services.siteUrl.action(), ...rest })
      return html`<form${tag}>${hidden.map(([key, value]) => hiddenInput(key, value))}`
    }
    const target = action || query ? addressOf(context, name, query) : currentAddress(context)
    const tag = attributes({
      method,
      action: target,
      enctype: upload && 'multipart/form-data',
      ...rest,
    })
    return html`<form${tag}>${hiddenInput(TOKEN_FIELD, this.token)}`
  }

  field(name: string, { label = name, hint, options, value, ...rest }: FieldOptions = {}): Html {
    const { type = options ? 'select' : 'text', ...extra } = rest
    if (type === 'hidden') return hiddenInput(name, value)

    const { errors: allErrors, input } = this.context
    const errors = allErrors?.get(name) ?? []
    const isFirstError = errors.length > 0 && this.#claimed.size === 0
    if (errors.length > 0) this.#claimed.add(name)
    const typed = allErrors && input.typed(name)
    const isTicked = typed ? typed.length > 0 : Boolean(value)
    const text = type === 'password' || type === 'file' ? '' : (typed?.[0] ?? String(value ?? ''))

    const id = this.#idFor(name)
    const describedBy = [hint && `${id}-hint`, errors.length > 0 && `${id}-error`].filter(Boolean)
    const control = attributes({
      id,
      name,
      ...extra,
      ...(allErrors && { autofocus: isFirstError }),
      'aria-describedby': describedBy.join(' ') || undefined,
      'aria-invalid': errors.length > 0 && 'true',
    })
    const choices = choicesOf(options ?? [])
    const field = { id, label, type, hint, errors, choices, control, value: text, isTicked }
    return this.context.render('partials/field', field)
  }

  /** Two forms on one page may well have a field of the same name. */
  #idFor(name: string): string {
    const id = name.replace(/[^\w-]/g, '-')
    const count = (this.#ids.get(id) ?? 0) + 1
    this.#ids.set(id, count)
    return count === 1 ? id : `${id}-${count}`
  }
}

function hiddenInput(name: string, value: unknown): Html {
  return html`<input type="hidden" name="${name}" value="${value}">`
}
