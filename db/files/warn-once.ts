const warned = new Set<string>()

/** On standard error, because a site's files are read before it has a log. */
export function warnOnce(path: string, text: string): void {
  // One for each kind of problem in a file, whichever lines have it.
  const key = path + text.replace(/^:\d+/, '')
  if (!warned.has(key)) console.error(`warning: ${path}${text}`)
  warned.add(key)
}
