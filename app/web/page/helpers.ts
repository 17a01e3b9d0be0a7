import type { User } from '../../accounts/user.ts'
import type { Settings } from '../../config/settings.ts'
import type { Query } from '../../config/site-url.ts'
import type { Dates } from '../../language/dates.ts'
import type { Translate } from '../../language/translate.ts'
import type { Html } from '../../views/html.ts'
import type { Context } from '../context.ts'
import { addressOf } from '../routing/addresses.ts'
import type { FieldOptions } from './fields.ts'
import type { FormOptions } from './forms.ts'
import { type NavigationLink, navigationOf } from './navigation.ts'

/** The names that every page template can use, beside its own data in `it`. */
export interface PageHelpers {
  readonly user: User
  readonly config: Settings
  readonly nonce: string
  t: Translate
  url(target?: string, query?: Query): string
  asset(name: string): string
  hasAction(name: string): boolean
  canRegister(): boolean
  can(action: string, resource?: unknown): boolean
  isConfirmed(): boolean
  date: Dates['date']
  dateTime: Dates['dateTime']
  title(text?: string): string
  navigation(): NavigationLink[]
  form(options?: FormOptions): Html
  field(name: string, options?: FieldOptions): Html
  csrfToken(): string
}

export const PAGE_HELPER_NAMES: (keyof PageHelpers)[] = [
  'user',
  'config',
  'nonce',
  't',
  'url',
  'asset',
  'hasAction',
  'canRegister',
  'can',
  'isConfirmed',
  'date',
  'dateTime',
  'title',
  'navigation',
  'form',
  'field',
  'csrfToken',
]

export function createPageHelpers(context: Context): PageHelpers {
  const { config, staticFiles, routes, dates } = context.services
  return {
    user: context.user,
    config,
    nonce: context.nonce,
    t: context.t,
    url: (target, query) => addressOf(context, target, query),
    asset: (name) => staticFiles.addressOf(name),
    hasAction: (name) => routes.find(name) !== undefined,
    canRegister: () =>
      routes.find('register') !== undefined &&
      !['invite', 'closed'].includes(config.registration.mode),
    can: (action, resource) => context.inquire().can(action, resource),
    isConfirmed: () => context.session.isConfirmed,
    date: (value) => dates.date(value),
    dateTime: (value) => dates.dateTime(value),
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
