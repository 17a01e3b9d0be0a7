import type { ReadPassword } from '../read-password.ts'
import type { Row } from '../table.ts'

/** The rows of one of a system's other tables. None, if the file does not have it. */
export type Related = (table: string) => Row[]

export interface Surroundings {
  related: Related
  /** The text of `--hash-settings`. */
  hashSettings: string | undefined
}

/** One program that users can come from. To add another, write such a file and list it in all.ts. */
export interface System {
  /** As `--from` has it. */
  name: string
  /** Columns that only its table has together, in lower case and without signs. Any one list will do. */
  signs?: string[][]
  /** For an export without a header: that header, if this is its first line. */
  headerFor?(line: string): string | undefined
  /** How the name of its users' table ends, and what its other tables have in that place. */
  table?: RegExp
  related?: string[]
  /** Which rows of those are of use. */
  keeps?(row: Row): boolean
  /** What its columns mean, as for `--map`. */
  map?: Record<string, string>
  /** Its columns that say nothing about who is shut out, beyond what `map` says. */
  settled?: RegExp
  /** The column that has a user's id, unless that is `id` or `user_id`. */
  id?: string
  /** The column that has a person's whole name. */
  fullName?: string
  /** Its columns that `cells` makes full use of, so that they do not count as left out. */
  used?: string[]
  /** Whether it stores text escaped for HTML. */
  hasEntities?: boolean
  /** Whether a row stands for no person. */
  isPlaceholder?(row: Row): boolean
  /** Cells to add to each row, or to put in place of its own. A list is of groups. */
  cells?(surroundings: Surroundings): (row: Row) => Record<string, string | string[]>
  /** Reads a password cell that is no hash and has a meaning of its own. Undefined for any other. */
  readPassword?(cell: string): ReadPassword | undefined
  /** The schemes that its hashes cannot be told from others by. */
  schemes?: string[]
}

/** Finds the rows that have a value in a column. */
export function indexed(rows: Row[], column: string): (value: string) => Row[] {
  const index = new Map<string, Row[]>()
  for (const row of rows) {
    const value = row(column)
    if (!index.has(value)) index.set(value, [])
    index.get(value)?.push(row)
  }
  return (value) => index.get(value) ?? []
}

/** The names of a user's groups, by way of a table that links the two. */
export function groupsThrough(
  [links, userColumn, groupColumn]: [Row[], user: string, group: string],
  [groups, idColumn, nameColumn]: [Row[], id: string, name: string],
): (userId: string) => string[] {
  const [linksOf, groupsWith] = [indexed(links, userColumn), indexed(groups, idColumn)]
  return (userId) =>
    linksOf(userId).flatMap((link) =>
      groupsWith(link(groupColumn)).map((group) => group(nameColumn)),
    )
}

/** The hash for the scheme `pbkdf2`. */
export function pbkdf2Hash(digest: string, rounds: unknown, salt: Buffer, key: Buffer): string {
  return `$pbkdf2-${digest}$i=${rounds}$${salt.toString('base64')}$${key.toString('base64')}`
}
