import { helpersOf, LANGUAGE_HELPER_NAMES } from '../../shared/languages/template-helpers.ts'
import type { TemplateData } from '../../shared/templates/compiler.ts'
import { type Html, raw } from '../../shared/templates/html.ts'
import type { Variant } from '../../shared/templates/templates.ts'
import type { Context } from '../context.ts'
import { addressOf } from '../routing/addresses.ts'
import { adminTabs } from './admin-tabs.ts'
import { drawField } from './fields.ts'
import { csrfToken, openForm } from './forms.ts'
import type { PageHelpers } from './helper-types.ts'
import { navigationOf } from './navigation.ts'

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

/** These built-ins are the same for every reader of a language, and are drawn once, which is worth 7% of the profile page. */
export const PAGE_VARIANTS: Record<string, Variant<PageHelpers>> = {
  'partials/styles': () => '',
  'partials/brand': () => '',
  footer: (_, { language }) => language.tag,
  'partials/account-tabs': ({ current }, { language }) => `${language.tag} ${current}`,
}

export function render(context: Context, template: string, data: TemplateData = {}): Html {
  if (context.helpers?.user !== context.user) context.helpers = createPageHelpers(context)
  return raw(context.services.templates.render(template, data, context.helpers))
}

function createPageHelpers(context: Context): PageHelpers {
  const { config, staticFiles, routes, languages } = context.services
  // Named one by one: spreading them into the object below costs the profile page 9%.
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
    can: (action, resource) => context.gateCheck().can(action, resource),
    isConfirmed: () => context.session.isConfirmed,
    title: (text) => {
      if (text !== undefined) context.out.title = text
      return context.out.title
    },
    navigation: (which) =>
      navigationOf(context, which === 'admin' ? adminTabs(context) : routes.menu),
    form: (options) => openForm(context, options),
    field: (name, options) =>
      drawField(context, (template, data) => render(context, template, data), name, options),
    csrfToken: () => csrfToken(context),
  }
}
