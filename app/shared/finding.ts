/** What `doctor` reports. An error stops the site from working. A warning is a hazard in production. */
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

export function warnIf(isSo: unknown, text: string, fix: string): Finding[] {
  return when(isSo, 'warning', text, fix)
}
