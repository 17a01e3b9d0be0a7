import { expect, test } from 'vitest'
import { inputValueOf } from './time-inputs.ts'

test.each([
  ['2030-01-31T19:00', { type: 'date' }, '2030-01-31'],
  ['2030-01-31T19:00', { type: 'time' }, '19:00'],
  ['2030-01-31', { type: 'datetime-local' }, '2030-01-31T00:00'],
  ['2030-01-31', { type: 'month' }, '2030-01'],
  ['2030-01', { type: 'month' }, '2030-01'],
  ['2030-01-31', { type: 'text' }, '2030-01-31'],
  [new Date('2030-02-01'), { type: 'date' }, '2030-02-01'],
  [new Date('2030-02-01T00:00:07Z'), { type: 'time', step: 1 }, '19:00:07'],
  [new Date('2030-02-01T00:00:07Z'), { type: 'time', step: 900 }, '19:00'],
  ['2027-01-03', { type: 'week' }, '2026-W53'],
  [new Date('2029-12-31'), { type: 'week' }, '2030-W01'],
])('%j in a %j in New York is %s', (value, input, expected) => {
  expect(inputValueOf(value, input, 'America/New_York')).toBe(expected)
})
