import { relative } from 'node:path'
import { isMissingFromDatabase } from '../../../db/refusals.ts'
import { linesOf, type Place, placeOf } from '../../shared/files/place.ts'
import { describeError } from '../../shared/log.ts'
import { type Html, html, raw } from '../../shared/templates/html.ts'
import { TemplateError } from '../../shared/templates/template-error.ts'

const LINES_AROUND = 4
const STYLE = `
  :root { color-scheme: light dark; font: 1rem/1.55 system-ui, sans-serif }
  body { max-width: 62rem; margin: 3rem auto; padding: 0 1rem; background: light-dark(#f6f5f2, #14171a) }
  h1 { font-size: 1.3rem; white-space: pre-wrap; overflow-wrap: anywhere }
  h2 { margin-top: 2rem; font-size: 1rem }
  .kind { margin: 0; color: light-dark(#b3261e, #ff9f96); font-weight: 600 }
  pre { padding: 1rem; border-radius: .5rem; background: light-dark(#fff, #1d2125); font-size: .85rem; white-space: pre-wrap; overflow-wrap: anywhere }
  mark { display: block; background: light-dark(#fde3e0, #54231f); color: inherit }`

/** Development's page for a fault. It uses no template, since one of those may be the fault. */
export function faultPage(error: unknown, root: string, nonce = ''): string {
  const { name, message } = error instanceof Error ? error : new Error(String(error))
  const cause = error instanceof Error && error.cause instanceof Error && error.cause.message
  const place = error instanceof TemplateError ? error : placeOf(error, root)
  const shorten = (text: string): string => text.replaceAll(`${root}/`, '')
  return String(html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${name}</title>
<style nonce="${nonce}">${raw(STYLE)}</style>
<main>
<p class="kind">${name}</p>
<h1>${shorten(cause && !message.includes(cause) ? cause : message)}</h1>
${adviceOn(error)}
${place && html`<h2>${relative(root, place.path)}, line ${place.line}</h2><pre>${excerpt(place)}</pre>`}
<h2>Stack</h2>
<pre>${shorten(describeError(error))}</pre>
<p>Correct it and reload. Under <code>portico start</code> a visitor sees none of this.</p>
</main>`)
}

function adviceOn(error: unknown): Html | undefined {
  if (!isMissingFromDatabase(error)) return undefined
  return html`<p>If that is in <code>db/schema</code>, the database has not caught up. Run <code>npx portico db generate</code>, and <code>dev</code> applies the migration.</p>`
}

function excerpt({ path, line }: Place): Html[] {
  const first = Math.max(line - LINES_AROUND, 1)
  const lines = linesOf(path).slice(first - 1, line + LINES_AROUND)
  return lines.map((text, index) => {
    const numbered = `${String(first + index).padStart(4)}  ${text}`
    return first + index === line ? html`<mark>${numbered}</mark>` : html`${numbered}\n`
  })
}
