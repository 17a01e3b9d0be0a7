import type { DateOrder, Format } from './table.ts'

/** Each is a flag of `portico user import`. */
export interface ImportOptions {
  from?: string
  hash?: string
  format?: Format
  encoding?: string
  /** In a dump or a workbook: the table or the sheet that has the users. */
  table?: string
  /** For Firebase: the text of its password hash parameters. */
  hashSettings?: string
  /** For dates such as 01/02/2003, where their column does not settle it. */
  dateOrder?: DateOrder
  /** From column to profile field, to a role such as `username` or `locked`, or to `ignore`. */
  map?: Record<string, string>
  /** An htgroup file. */
  groups?: Uint8Array
  onlyGroup?: string
  /** Brings the accounts that an earlier import made into line with the file. */
  update?: boolean
  skipInvalid?: boolean
  invite?: boolean
  dryRun?: boolean
  onProgress?(step: string, done: number, total: number): unknown
}

export interface ImportReport {
  /** False after a dry run, and when bad rows stopped it. */
  isApplied: boolean
  /** The program that wrote the file, if it is known. */
  from: string | undefined
  added: number
  /** Changed by `update`. */
  updated: number
  /** Already there, and left as they are. */
  present: number
  /** Of those added. */
  notActive: number
  withoutPassword: number
  clearText: number
  groups: string[]
  fields: string[]
  leftOut: string[]
  notes: string[]
  problems: { line: number; username: string; cause: string }[]
}
