import type { Translating } from '../../shared/languages/phrase.ts'
import type { Uses } from '../../shared/services.ts'

export function checkLanguage(
  { languages, caller }: Uses<'languages'> & Translating,
  tag?: string | null,
): string[] {
  return !tag || languages.find(tag) ? [] : [caller.t('Choose one of the options.')]
}
