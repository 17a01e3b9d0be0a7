import type { Language } from '../shared/languages/language.ts'
import {
  helpersOf,
  LANGUAGE_HELPER_NAMES,
  type LanguageHelpers,
} from '../shared/languages/template-helpers.ts'
import { SetupError } from '../shared/setup-error.ts'
import type { Query, SiteUrl } from '../shared/site-url.ts'
import type { TemplateData } from '../shared/templates/compiler.ts'
import { raw } from '../shared/templates/html.ts'
import type { TemplateFiles } from '../shared/templates/template-files.ts'
import { Templates } from '../shared/templates/templates.ts'
import type { Content } from './message.ts'

export interface MailHelpers<Settings = object> extends LanguageHelpers {
  config: Settings
  url(action?: string, query?: Query): string
  subject(text: string): void
}

export const MAIL_HELPER_NAMES = ['config', 'url', 'subject', ...LANGUAGE_HELPER_NAMES] as const

/** Turns `templates/mail/NAME.txt`, and `NAME.html` if there is one, into a mail. */
export class Composer {
  readonly #text: Templates<MailHelpers>
  readonly #html: Templates<MailHelpers>

  constructor(
    private readonly files: TemplateFiles,
    private readonly config: object,
    private readonly siteUrl: SiteUrl,
  ) {
    this.#text = new Templates(files, '.txt', MAIL_HELPER_NAMES)
    this.#html = new Templates(files, '.html', MAIL_HELPER_NAMES)
  }

  checkTemplates(): void {
    for (const file of this.files.names.filter((name) => name.startsWith('mail/'))) {
      if (file.endsWith('.txt')) this.#text.check(file)
      if (file.endsWith('.html')) this.#html.check(file)
    }
  }

  compose(template: string, data: TemplateData, language: Language): Content {
    const name = `mail/${template}`
    let subject = ''
    const helpers: MailHelpers = {
      config: this.config,
      ...helpersOf(language),
      url: (action, query) => this.siteUrl.origin + this.siteUrl.action(action, query),
      subject: (text) => {
        subject = text.replace(/\s+/g, ' ').trim()
      },
    }
    const text = `${this.#text.render(name, data, helpers).replaceAll('\r\n', '\n').trim()}\n`
    if (!subject) {
      throw new SetupError(
        `The mail template "${name}.txt" has no subject. Begin it with <% subject('…') %>.`,
      )
    }
    if (!this.#html.has(name)) return { subject, text }
    const content = raw(this.#html.render(name, data, helpers))
    return { subject, text, html: this.#html.render('mail/layout', { subject, content }, helpers) }
  }
}
