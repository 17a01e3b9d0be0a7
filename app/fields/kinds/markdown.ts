import { createRequire } from 'node:module'
import type MarkdownIt from 'markdown-it'
import { html, raw } from '../../shared/templates/html.ts'
import type { PlainKind } from './kind.ts'
import { longTextKind } from './texts.ts'

let parser: InstanceType<typeof MarkdownIt> | undefined

export function markdownKind(maxLength: number): PlainKind<string> {
  return {
    ...longTextKind(maxLength),
    show: (value) => html`<div class="prose" dir="auto">${raw(toHtml(value))}</div>`,
  }
}

function toHtml(text: string): string {
  parser ??= createParser()
  const tokens = parser.parse(text, {})
  for (const token of tokens.flatMap((each) => [each, ...(each.children ?? [])])) {
    // They stand below the page's own headings.
    if (token.type.startsWith('heading_')) token.tag = `h${Math.min(Number(token.tag[1]) + 2, 6)}`
    if (token.type === 'link_open') token.attrSet('rel', 'nofollow ugc noreferrer')
    // A column's alignment is an inline style, which the content security policy refuses.
    if (token.type === 'th_open' || token.type === 'td_open') token.attrs = null
  }
  return parser.renderer.render(tokens, parser.options, {})
}

/** The default preset escapes HTML and refuses script in links. An image would make its readers fetch any address. */
function createParser(): InstanceType<typeof MarkdownIt> {
  const Parser: typeof MarkdownIt = createRequire(import.meta.url)('markdown-it')
  return new Parser({ linkify: true, breaks: true }).disable('image')
}
