import { addSeconds, HOUR } from '../shared/clock.ts'
import { instantOf, wallClock } from '../shared/languages/moments.ts'

export interface Recurrence {
  /** As it was written. */
  text: string
  /** Differs whenever the turns do. */
  rule: string
  turnAfter(time: Date): Date
}

export function every(seconds: number): Recurrence {
  const text = `every ${seconds} seconds`
  return { text, rule: text, turnAfter: (time) => addSeconds(time, seconds) }
}

/** Rejects with the reason if the text is no cron expression, or names a day that never comes. */
export async function readCron(text: string, timeZone: string): Promise<Recurrence> {
  const { CronExpressionParser } = await import('cron-parser')
  const parse = (currentDate: Date, tz: string): ReturnType<typeof CronExpressionParser.parse> =>
    CronExpressionParser.parse(text.trim(), { currentDate, tz, hashSeed: text })
  // The library takes missing fields for stars, so a slip would run every minute.
  if (!/^(@\w+|\S+(\s+\S+){4,5})$/.test(text.trim())) throw new Error('It needs five fields')
  const isEveryHour = parse(new Date(), 'UTC').fields.hour.values.length === 24

  // Asked from within an hour that summer time skips or repeats, the library drops or doubles a
  // day's turn. So it counts on a clock without summer time, and each answer is placed in the zone.
  const shownAt = (time: Date): number => Date.parse(`${wallClock(time, timeZone)}Z`)
  const onTheClock = (after: Date): Date => {
    const hadItNotJumped = shownAt(addSeconds(after, -HOUR)) + HOUR * 1000
    const turns = parse(new Date(Math.min(shownAt(after), hadItNotJumped)), 'UTC')
    for (;;) {
      const turn = instantOf(turns.next().toDate().toISOString().slice(0, 19), timeZone)
      if (turn > after) return turn
    }
  }
  const turnAfter = (time: Date): Date =>
    isEveryHour ? parse(time, timeZone).next().toDate() : onTheClock(time)
  turnAfter(new Date())
  return { text, rule: `${text} ${timeZone}`, turnAfter }
}
