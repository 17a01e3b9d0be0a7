import { findSourceMap } from 'node:module'
import { fileURLToPath } from 'node:url'

let installed: unknown

/**
 * A test runner such as Vitest writes stack traces itself, and knows only the source maps of the
 * files that it compiled. The site's are compiled by Portico, each into one line.
 */
export function mapSiteStackTraces(): void {
  const prepare = Error.prepareStackTrace
  if (!prepare || prepare === installed) return
  Error.prepareStackTrace = (error, frames): unknown => {
    const stack: unknown = prepare(error, frames)
    return typeof stack === 'string' ? frames.reduce(withSourcePlace, stack) : stack
  }
  installed = Error.prepareStackTrace
}

function withSourcePlace(stack: string, frame: NodeJS.CallSite): string {
  const [url, line, column] = [frame.getFileName(), frame.getLineNumber(), frame.getColumnNumber()]
  if (!url?.startsWith('file:') || !line || !column) return stack
  const entry = findSourceMap(url)?.findEntry(line - 1, column - 1)
  if (!entry || !('originalLine' in entry)) return stack
  const { originalSource, originalLine, originalColumn } = entry
  const path = originalSource.startsWith('file:') ? fileURLToPath(originalSource) : originalSource
  const place = `${path}:${originalLine + 1}:${originalColumn + 1}`
  return stack.replace(`${url}:${line}:${column}`, () => place)
}
