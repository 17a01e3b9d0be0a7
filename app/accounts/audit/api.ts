import { addSeconds, DAY } from '../../shared/clock.ts'
import { wallClock } from '../../shared/languages/moments.ts'
import type { LanguageSettings } from '../../shared/languages/settings.ts'
import type { Uses } from '../../shared/services.ts'
import type { Slice } from '../../shared/slice.ts'
import type { User } from '../users/user.ts'
import { record } from './record.ts'
import type { AuditScope } from './scope.ts'
import type { AuditEntry, AuditFilter } from './store.ts'

export type AuditApiScope = AuditScope & Uses<'clock'> & { config: LanguageSettings }

/**
 * The audit log.
 *
 * @example
 * await this.audit.record('boat.book', { details: { boat: 'Heron' } })
 */
export class Audit {
  readonly #scope: AuditApiScope

  constructor(scope: AuditApiScope) {
    this.#scope = scope
  }

  /** Adds an event, with who, when and from where. It joins the open transaction, if there is one. */
  record(
    event: string,
    about: { subject?: User; details?: Record<string, unknown> } = {},
  ): Promise<void> {
    return record(this.#scope, event, about.subject, about.details)
  }

  /** The newest first, 50 unless told. */
  list(query: AuditFilter & Slice = {}): Promise<AuditEntry[]> {
    return this.#scope.auditLog.list(query)
  }

  count(filter: AuditFilter = {}): Promise<number> {
    return this.#scope.auditLog.count(filter)
  }

  /** The names of the events that the log holds. */
  events(): Promise<string[]> {
    return this.#scope.auditLog.events()
  }

  /** How often these events happened on each of the last `days` days in the site's time zone, today last. */
  async countByDay(
    events: readonly string[],
    days: number,
  ): Promise<{ day: string; count: number }[]> {
    const { auditLog, clock, config } = this.#scope
    const today = new Date(wallClock(clock(), config.timeZone).slice(0, 10))
    const dayOf = (ago: number): string =>
      addSeconds(today, -ago * DAY)
        .toISOString()
        .slice(0, 10)
    const counts = await auditLog.countByDay(events, new Date(dayOf(days)), config.timeZone)
    const range = Array.from({ length: days }, (_, index) => dayOf(days - 1 - index))
    return range.map((day) => ({ day, count: counts.get(day) ?? 0 }))
  }
}
