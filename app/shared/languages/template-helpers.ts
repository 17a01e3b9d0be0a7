import type { Language } from './language.ts'

/** What pages and mails alike get from their reader's language. */
export interface LanguageHelpers
  extends Pick<Language, 't' | 'date' | 'dateTime' | 'time' | 'number' | 'duration'> {
  readonly language: Language
}

export const LANGUAGE_HELPER_NAMES = [
  'language',
  't',
  'date',
  'dateTime',
  'time',
  'number',
  'duration',
] as const

export function helpersOf(language: Language): LanguageHelpers {
  const { t, date, dateTime, time, number, duration } = language
  return { language, t, date, dateTime, time, number, duration }
}
