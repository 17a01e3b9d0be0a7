import { type Html, raw } from '../../shared/templates/html.ts'
import type { Context } from '../context.ts'
import { launch } from '../routing/launch.ts'
import { render } from './helpers.ts'

/** Wraps what the action wrote in its layout, with any waiting messages on top. */
export async function assemblePage(context: Context): Promise<string> {
  const { layout, out, response, services } = context
  if (layout === false || !response.type.startsWith('text/html')) return out.toString()

  const content = `${renderMessages(context) ?? ''}${out}`
  if (typeof layout === 'string')
    return render(context, layout, { content: raw(content) }).toString()
  if (services.routes.layoutScripts.header || services.routes.layoutScripts.footer)
    return wrapByScripts(context, content)
  const { header, footer } = services.config.templates
  return `${render(context, header)}${content}${render(context, footer)}`
}

async function wrapByScripts(context: Context, content: string): Promise<string> {
  return `${await renderPart(context, 'header')}${content}${await renderPart(context, 'footer')}`
}

/** Not part of header.html, so that a site's own header cannot lose them. */
function renderMessages(context: Context): Html | undefined {
  const { request, forms, errors } = context
  const flashes = request.method === 'HEAD' ? [] : context.flashes.take()
  if (flashes.length === 0 && !errors) return undefined
  // An error that no field has shown must not get lost.
  const unshown = [...(errors ?? [])].flatMap(([name, list]) =>
    forms.shownErrors.has(name) ? [] : list,
  )
  const data = { flashes, isRejected: errors !== undefined, errors: unshown }
  return render(context, 'partials/messages', data)
}

async function renderPart(context: Context, part: 'header' | 'footer'): Promise<string> {
  const { routes, config } = context.services
  const PartScript = routes.layoutScripts[part]
  context.out.clear()
  if (PartScript) await launch(context, PartScript)
  return context.out.toString() || render(context, config.templates[part]).toString()
}
