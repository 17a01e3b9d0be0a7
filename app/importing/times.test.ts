import { expect, test } from 'vitest'
import { readTime } from './times.ts'

test.each([
  ['2018-11-23 17:40:00 +0100 CET', '16:40'],
  ['2018-11-23 17:40:00.000 +0530 IST m=+0.001', '12:10'],
  ['2018-11-23 17:40:00 -0300 -03', '20:40'],
  ['2018-11-23T17:40:00+01:00[Europe/Paris]', '16:40'],
  ['2018-11-23T17:40Z[UTC]', '17:40'],
  ['2018-11-23 17:40:00 AEST', '07:40'],
  ['2018-11-23 17:40:00 NZDT', '04:40'],
  ['23-NOV-18 05.40.00.000000 PM', '17:40'],
  ['23-NOV-18 05.40.00.000000000 PM +01:00', '16:40'],
  ['2018-11-23-17.40.00.000000', '17:40'],
  ['17:40 23.11.18', '17:40'],
])('%s is %s in UTC', (text, clock) => {
  expect(readTime(text, 'dmy', 2026).at).toEqual(new Date(`2018-11-23T${clock}Z`))
})

test('a zone with several meanings is not guessed', () => {
  expect(readTime('2018-11-23 17:40:00 IST', 'dmy')).toBeUndefined()
})
