import type { User } from '../../accounts/users/user.ts'
import type { Settings } from '../../settings.ts'
import type { Query } from '../../shared/site-url.ts'
import {
  helpersOf,
  LANGUAGE_HELPER_NAMES,
  type LanguageHelpers,
} from '../../shared/languages/template-helpers.ts'
import type { Html } from '../../shared/templates/html.ts'
import type { Variant } from '../../shared/templates/templates.ts'
import type { Context } from '../context.ts'
import { addressOf } from '../routing/addresses.ts'
import type { FieldOptions } from './fields.ts'
import type { FormOptions } from './forms.ts'
import { type NavigationLink, navigationOf } from './navigation.ts'

/** The names that every page template can use, beside its own data in `it`. */
export interface PageHelpers extends LanguageHelpers {
  readonly user: User
  readonly impersonator: User | undefined
  /** From the tag of each language that is offered to its own name. */
  readonly languages: ReadonlyMap<string, string>
  readonly config: Settings
  readonly nonce: string
  url(target?: string, query?: Query): string
  asset(name: string): string
  hasAction(name: string): boolean
  canRegister(): boolean
  can(action: string, resource?: unknown): boolean
  isConfirmed(): boolean
  title(text?: string): string
  navigation(): NavigationLink[]
  form(options?: FormOptions): Html
  field(name: string, options?: FieldOptions): Html
  csrfToken(): string
}

export const PAGE_HELPER_NAMES: (keyof PageHelpers)[] = [
  ...LANGUAGE_HELPER_NAMES,
  'languages',
  'user',
  'impersonator',
  'config',
  'nonce',
  'url',
  'asset',
  'hasAction',
  'canRegister',
  'can',
  'isConfirmed',
  'title',
  'navigation',
  'form',
  'field',
  'csrfToken',
]

/** These built-ins are the same for every reader of a language, and so are drawn once. */
export const PAGE_VARIANTS: Record<string, Variant<PageHelpers>> = {
  'partials/styles': () => '',
  'partials/brand': () => '',
  footer: (_, { language }) => language.tag,
  'partials/account-tabs': ({ current }, { language }) => `${language.tag} ${current}`,
}

export function createPageHelpers(context: Context): PageHelpers {
  const { config, staticFiles, routes, languages } = context.services
  const { language, t, date, dateTime, time, number, duration } = helpersOf(context.language)
  return {
    language,
    t,
    date,
    dateTime,
    time,
    number,
    duration,
    languages: languages.names,
    user: context.user,
    impersonator: context.session.impersonator,
    config,
    nonce: context.nonce,
    url: (target, query) => addressOf(context, target, query),
    asset: (name) => staticFiles.addressOf(name),
    hasAction: (name) => routes.find(name) !== undefined,
    canRegister: () =>
      routes.find('register') !== undefined &&
      !['invite', 'closed'].includes(config.registration.mode),
    can: (action, resource) => context.inquire().can(action, resource),
    isConfirmed: () => context.session.isConfirmed,
    title: (text) => {
      if (text !== undefined) context.out.title = text
      return context.out.title
    },
    navigation: () => navigationOf(context),
    form: (options) => context.forms.open(options),
    field: (name, options) => context.forms.fields.draw(name, options),
    csrfToken: () => context.forms.token,
  }
}
