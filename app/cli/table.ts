type Row = Record<string, unknown>

/** Prints a list for a person, in columns, or with `--json` for a program. */
export function printList(rows: Row[], { json }: { json?: boolean }): void {
  const [first] = rows
  if (json) console.log(JSON.stringify(rows, null, 2))
  if (json || !first) return
  const headings = Object.keys(first).map((key) => key.replace(/[A-Z]/g, ' $&').toUpperCase())
  const lines = [headings, ...rows.map((row) => Object.values(row).map(toCell))]
  const widths = headings.map((_, column) =>
    lines.reduce((widest, line) => Math.max(widest, line[column]?.length ?? 0), 0),
  )
  for (const line of lines) {
    console.log(
      line
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
  }
}

export function toCell(value: unknown): string {
  if (value instanceof Date) return value.toISOString()
  if (typeof value === 'boolean') return value ? 'yes' : 'no'
  // A user's text must not steer the terminal.
  return String(value ?? '').replace(/\p{Cc}/gu, ' ') || '-'
}
