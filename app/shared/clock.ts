/** Every time comes from here and never from SQL, so one clock decides what has expired. */
export type Clock = () => Date

export const systemClock: Clock = () => new Date()

export const MINUTE = 60
export const HOUR = 60 * MINUTE
export const DAY = 24 * HOUR

export function addSeconds(time: Date, seconds: number): Date {
  return new Date(time.getTime() + seconds * 1000)
}

export function secondsBetween(earlier: Date, later: Date): number {
  return (later.getTime() - earlier.getTime()) / 1000
}

export function daysBefore(time: Date, days: number): Date {
  return addSeconds(time, -days * DAY)
}
