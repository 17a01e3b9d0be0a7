import { takeSnapshot } from '../../features/profile/edits.ts'
import type { Query } from '../../shared/site-url.ts'
import { attribute, type Html, html, raw } from '../../shared/templates/html.ts'
import type { Context } from '../context.ts'
import { addressOf, currentAddress } from '../routing/addresses.ts'
import { issueToken, TOKEN_FIELD } from '../state/csrf.ts'
import { hiddenInput } from './fields.ts'
import type { FormOptions } from './helper-types.ts'

export const FORM_ID_FIELD = '_form'
export const SNAPSHOT_FIELD = '_snapshot'

export const FORM_OPTIONS = new Set(['action', 'query', 'method', 'upload', 'snapshot'])

/** The `form` helper. */
export function openForm(context: Context, options: FormOptions = {}): Html {
  const { action, query, method = 'post', upload, id } = options
  let extra = ''
  for (const key in options) if (!FORM_OPTIONS.has(key)) extra += attribute(key, options[key])
  const { request, input } = context
  const name = action ?? request.action
  const sentId = input.form && input.typed(FORM_ID_FIELD)[0]
  context.forms.isInSentForm =
    name === request.action && (method === 'get') === request.isSafe && (!sentId || sentId === id)
  context.forms.isInSearchForm = method === 'get' && name === request.action

  if (method === 'get') return openGetForm(context, name, query, extra)
  context.forms.needsScript = true
  const target = action || query ? addressOf(context, name, query) : currentAddress(context)
  const encoding = upload ? ' enctype="multipart/form-data"' : ''
  const tag = `<form method="post"${attribute('action', target)}${encoding}${extra}>`
  return raw(
    `${tag}${hiddenInput(TOKEN_FIELD, csrfToken(context))}${id ? hiddenInput(FORM_ID_FIELD, id) : ''}${snapshotInput(context, options)}`,
  )
}

/** A browser drops the query of a GET form's URL, so it travels in hidden fields. */
function openGetForm(
  { request, services }: Context,
  name: string,
  query: Query | undefined,
  attributes: string,
): Html {
  const params = name === request.action ? request.params : {}
  const runsControl = services.routes.find(name)?.control?.methods.includes('GET')
  const values: Query = { action: name, ...params, ...query, ...(runsControl && { Submit: 1 }) }
  const pairs = Object.entries(values).map(([key, value]): [string, string] => [
    key,
    String(value ?? ''),
  ])
  const [path, search] = services.siteUrl.forQuery(`?${new URLSearchParams(pairs)}`).split('?')
  const hidden = [...new URLSearchParams(search)].map(([key, value]) => hiddenInput(key, value))
  return html`<form method="get"${raw(attribute('action', path) + attributes)}>${hidden}`
}

function snapshotInput(context: Context, { snapshot }: FormOptions): Html | '' {
  if (!snapshot) return ''
  const { errors, input } = context
  const [earlier = ''] = errors && context.forms.isInSentForm ? input.typed(SNAPSHOT_FIELD) : []
  const rejected = [...(errors?.keys() ?? [])].map((name): [string, string] => [
    name,
    sentFor(context, name),
  ])
  return hiddenInput(SNAPSHOT_FIELD, takeSnapshot(snapshot, earlier, rejected))
}

/** In the terms of a snapshot, where a search box that was left alone is an id, and an upload is no old value. */
function sentFor({ input }: Context, name: string): string {
  if (input.file(name) || input.typed(`${name}.keep`).length > 0) return 'an upload'
  const [text = ''] = input.typed(name)
  return text === input.typed(`${name}.search`)[0] ? text.replace(/^.*#/s, '') : text
}

/** Against double clicks. It is no part of any layout, so that a site's own cannot lose it. */
export function withFormScript(
  { forms, response, services, nonce }: Context,
  page: string,
): string {
  if (!forms.needsScript || !response.type.startsWith('text/html')) return page
  const script = html`<script async nonce="${nonce}" src="${services.staticFiles.addressOf('portico/forms.js')}"></script>`
  const end = page.lastIndexOf('</body>')
  return end < 0 ? page + script : page.slice(0, end) + script + page.slice(end)
}

export function csrfToken(context: Context): string {
  context.forms.token ??= issueToken(context)
  return context.forms.token
}

/** Tells the script against double clicks that a form was answered, though its page is still there. */
export function noteAnswerInPlace({ request, response, cookies }: Context): void {
  const isPage = response.type.startsWith('text/html') && response.status !== 204
  if (isPage && !response.header('content-disposition')) return
  // A cookie would keep it out of shared caches.
  if (response.header('cache-control')?.includes('public')) return
  if (request.headers.get('accept')?.includes('text/html'))
    cookies.set('portico_answered', request.id.slice(0, 8), { httpOnly: false, maxAge: 60 })
}
