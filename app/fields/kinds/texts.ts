import { isEmailAddress, LONGEST_ADDRESS } from '../../shared/email-address.ts'
import { html } from '../../shared/templates/html.ts'
import type { PlainKind } from './kind.ts'

export function textKind(maxLength: number): PlainKind<string> {
  return {
    parse: (text) =>
      text.length > maxLength && (text.length > 2 * maxLength || [...text].length > maxLength)
        ? { message: 'Use at most {count} characters.', values: { count: maxLength } }
        : { value: text },
    show: (value) => html`<bdi>${value}</bdi>`,
  }
}

export function longTextKind(maxLength: number): PlainKind<string> {
  return {
    ...textKind(maxLength),
    input: { type: 'longText' },
    filter: 'contains',
    isLong: true,
    show: (value) => html`<div class="letter" dir="auto">${value}</div>`,
  }
}

export function emailKind(maxLength = LONGEST_ADDRESS): PlainKind<string> {
  return {
    // A browser's own check would refuse letters outside ASCII.
    input: { inputmode: 'email', autocapitalize: 'none', spellcheck: 'false' },
    parse: (text) =>
      isEmailAddress(text)
        ? textKind(maxLength).parse(text)
        : { message: 'Enter an email address like name@example.org.' },
    show: (value) =>
      html`<a href="mailto:${encodeURIComponent(value).replace('%40', '@')}">${value}</a>`,
  }
}

export function urlKind(maxLength = 2000): PlainKind<string> {
  return {
    input: { inputmode: 'url', autocapitalize: 'none', spellcheck: 'false' },
    parse(text) {
      const address = /^[\p{L}\d-]+(\.[\p{L}\d-]+)+(:\d+)?([/?#]|$)/u.test(text.slice(0, 300))
        ? `https://${text}`
        : text
      const parsed = textKind(maxLength).parse(address)
      return 'message' in parsed || isWebAddress(address)
        ? parsed
        : { message: 'Enter a web address, like https://example.org.' }
    },
    // The column may hold anything that other code has put there.
    show: (value) =>
      isWebAddress(value)
        ? html`<a href="${value}" rel="nofollow ugc noreferrer">${value}</a>`
        : value,
  }
}

function isWebAddress(text: string): boolean {
  return /^https?:\/\/\S+$/i.test(text) && URL.canParse(text)
}
