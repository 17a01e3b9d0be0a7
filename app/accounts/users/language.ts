import type { Scope } from '../../portal/services.ts'

export function checkLanguage({ languages, caller }: Scope, tag?: string | null): string[] {
  return !tag || languages.find(tag) ? [] : [caller.t('Choose one of the options.')]
}
