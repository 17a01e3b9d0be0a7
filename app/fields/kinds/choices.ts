import { html } from '../../shared/templates/html.ts'
import type { PlainKind } from './kind.ts'

const NO = ['', 'false', 'f', 'off', 'no', 'n', '0', '0.0']

export const checkboxKind: PlainKind<boolean> = {
  input: { type: 'checkbox' },
  parse: (text) => ({ value: !NO.includes(text.toLowerCase()) }),
  format: (value) => (value ? 'on' : ''),
  show: (value, { t }) => (value ? t('Yes') : t('No')),
  export: (value, { t }) => (value ? t('Yes') : t('No')),
}

/** `choices` are pairs of value and label. */
export function choiceKind(choices: [string, string][]): PlainKind<string> {
  const labels = new Map(choices)
  return {
    parse: (text) =>
      labels.has(text) ? { value: text } : { message: 'Choose one of the options.' },
    show: (value, { t }) =>
      html`<span class="badge" data-value="${value}">${t(labels.get(String(value)) ?? String(value))}</span>`,
    export: (value, { t }) => t(labels.get(String(value)) ?? String(value)),
  }
}
