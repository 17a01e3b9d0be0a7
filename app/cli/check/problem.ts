import { relative } from 'node:path'
import type { Place } from '../../shared/files/place.ts'

/** What `check` reports. Only an error makes it fail. */
export interface Problem extends Place {
  level: 'error' | 'warning'
  text: string
}

export function errorAt({ path, line }: Place, text: string): Problem {
  return { path, line, level: 'error', text }
}

export function warningAt(place: Place, text: string): Problem {
  return { ...errorAt(place, text), level: 'warning' }
}

/** Each once, by file and line, with its path from the site's folder. */
export function inOrder(problems: Problem[], root: string): Problem[] {
  const distinct = new Map(problems.map((each) => [lineFor(each), each]))
  return [...distinct.values()]
    .map((each) => ({ ...each, path: relative(root, each.path) }))
    .sort((a, b) => a.path.localeCompare(b.path) || a.line - b.line)
}

export function lineFor({ path, line, level, text }: Problem): string {
  return `${path}:${line}: ${level}: ${text}`
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, Math.max(offset, 0)).split('\n').length
}
