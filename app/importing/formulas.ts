// A spreadsheet runs a cell that begins with one of these. An apostrophe in front makes it text,
// and so must itself be guarded, for the way back to be exact.
const NEEDS_GUARD = /^[\s'=+@＝＋－＠-]/

export function guard(cell: string): string {
  return NEEDS_GUARD.test(cell) ? `'${cell}` : cell
}

export function unguard(cell: string | null): string | null {
  return cell?.startsWith("'") && NEEDS_GUARD.test(cell.slice(1)) ? cell.slice(1) : cell
}
