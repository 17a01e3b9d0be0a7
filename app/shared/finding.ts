import { explain, isDebugging, summarise } from '../cli/explain.ts'

/** An error stops the site from working. A warning is a hazard in production. */
export interface Finding {
  level: 'ok' | 'warning' | 'error'
  text: string
  fix?: string
}

export const ok = (text: string): Finding => ({ level: 'ok', text })

/** A finding if `isSo`, for spreading into a list. */
export function when(isSo: unknown, level: Finding['level'], text: string, fix: string): Finding[] {
  return isSo ? [{ level, text, fix }] : []
}

/** Portico's own errors end with their fix. */
export function failure(error: unknown): Finding {
  if (isDebugging()) console.error(explain(error))
  return { level: 'error', text: summarise(error) }
}
