import { DAY, HOUR, MINUTE } from '../runtime/clock.ts'

const UNITS = [
  ['day', DAY],
  ['hour', HOUR],
] as const

/** "2 days", "1 hour", or else whole minutes, rounded up. */
export function describeDuration(seconds: number): string {
  const [unit, size] = UNITS.find(([, size]) => seconds % size === 0) ?? ['minute', MINUTE]
  const format = new Intl.NumberFormat('en', { style: 'unit', unit, unitDisplay: 'long' })
  return format.format(Math.ceil(seconds / size))
}
