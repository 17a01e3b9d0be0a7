const warned = new Set<string>()

/** On standard error, because a site's files are read before it has a log. */
export function warnOnce(path: string, text: string): void {
  if (!warned.has(path)) console.error(`warning: ${path}${text}`)
  warned.add(path)
}
