import { type Phrase, untranslated } from '../shared/languages/phrase.ts'
import { SetupError } from '../shared/setup-error.ts'

/** A file of users, whatever its format was. A cell is null where the format has such a thing. */
export interface Table {
  format: Format
  columns: string[]
  rows: { line: number; cells: (string | null)[]; problem?: Phrase }[]
}

export const FORMATS = ['csv', 'mysql-tsv', 'json', 'htpasswd', 'mysqldump'] as const
export type Format = (typeof FORMATS)[number]

/** The order of day, month and year in a date such as 01/02/2003. */
export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const
export type DateOrder = (typeof DATE_ORDERS)[number]

/** The file as a whole cannot be imported. The message names the cause, and any flag to add. */
export class ImportError extends SetupError {
  override name = 'ImportError'
  readonly phrase: Phrase

  /** A plain text is about a flag, which only the command line has. */
  constructor(cause: Phrase | string) {
    const [text, values = {}] = typeof cause === 'string' ? [cause] : cause
    super(untranslated(text, values))
    this.phrase = [text, values]
  }
}

/** `E-Mail`, `email` and `e_mail` are one name. */
export function columnKey(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '')
}
