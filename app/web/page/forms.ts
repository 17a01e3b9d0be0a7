import type { Query } from '../../config/site-url.ts'
import { attribute, type Html, html, raw } from '../../views/html.ts'
import type { Context } from '../context.ts'
import { addressOf, currentAddress } from '../routing/addresses.ts'
import { issueToken, TOKEN_FIELD } from '../state/csrf.ts'
import { Fields, hiddenInput } from './fields.ts'

/** Any other key becomes an attribute. */
export interface FormOptions extends Record<string, unknown> {
  /** By default the form goes to the current URL. */
  action?: string
  query?: Query
  method?: 'get' | 'post'
  upload?: boolean
  /** Tells apart several forms on a page that go to one action. */
  id?: string
}

export const FORM_ID_FIELD = '_form'

const OWN_OPTIONS = new Set(['action', 'query', 'method', 'upload'])

/** The `form` helper, for one page. */
export class Forms {
  readonly fields: Fields
  #token: string | undefined

  constructor(private readonly context: Context) {
    this.fields = new Fields(context)
  }

  get token(): string {
    this.#token ??= issueToken(this.context)
    return this.#token
  }

  open(options: FormOptions = {}): Html {
    const { action, query, method = 'post', upload, id } = options
    let extra = ''
    for (const key in options) if (!OWN_OPTIONS.has(key)) extra += attribute(key, options[key])
    const { context } = this
    const { request, input, services } = context
    const name = action ?? request.action
    const sentId = input.form && input.typed(FORM_ID_FIELD)[0]
    this.fields.isInSentForm =
      name === request.action && (method === 'get') === request.isSafe && (!sentId || sentId === id)
    this.fields.isInSearchForm = method === 'get' && name === request.action

    if (method === 'get') {
      // A browser drops the query of a GET form's URL, so it travels in hidden fields.
      const runsControl = services.routes.find(name)?.control?.methods.includes('GET')
      const hidden = Object.entries({ action: name, ...query, ...(runsControl && { Submit: 1 }) })
      const tag = raw(` method="get"${attribute('action', services.siteUrl.action())}${extra}`)
      return html`<form${tag}>${hidden.map(([key, value]) => hiddenInput(key, value))}`
    }
    const target = action || query ? addressOf(context, name, query) : currentAddress(context)
    const encoding = upload ? ' enctype="multipart/form-data"' : ''
    const tag = `<form method="post"${attribute('action', target)}${encoding}${extra}>`
    return raw(
      `${tag}${hiddenInput(TOKEN_FIELD, this.token)}${id ? hiddenInput(FORM_ID_FIELD, id) : ''}`,
    )
  }
}
