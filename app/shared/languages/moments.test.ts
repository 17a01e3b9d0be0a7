import { expect, test } from 'vitest'
import { temporaryFolder, writeFiles } from '../../../test/support/sites.ts'
import { inputValueOf } from '../../web/page/time-inputs.ts'
import { Languages } from './languages.ts'

const root = temporaryFolder()
writeFiles(
  root,
  Object.fromEntries(
    ['zh-Hans', 'zh-Hant', 'pt', 'pt-PT', 'nb'].map((tag) => [`languages/${tag}.json`, '{}']),
  ),
)
const ZONE = 'America/Los_Angeles'
const languages = new Languages(root, { default: 'de' }, ZONE)
const { date, dateTime, time, number, t } = languages.default

test.each([
  new Date('2027-03-02T02:30:00Z'),
  '2027-03-02T02:30:00Z',
  '2027-03-02 02:30:00+00',
  '2027-03-02 02:30:00.5',
  '2027-03-01T18:30',
])('every helper and field agrees on %s', (value) => {
  expect([date(value), time(value), dateTime(value)]).toEqual([
    '1. März 2027',
    '18:30',
    '1. März 2027, 18:30 GMT-8',
  ])
  expect(inputValueOf(value, { type: 'datetime-local' }, ZONE)).toBe('2027-03-01T18:30')
  if (value === '2027-03-01T18:30') return
  expect(['month', 'date', 'time'].map((type) => inputValueOf(value, { type }, ZONE))).toEqual([
    '2027-03',
    '2027-03-01',
    '18:30',
  ])
})

test('a day, a time of day and what is no time are shown as they are', () => {
  expect([date('2027-03-01'), dateTime('2027-03-01'), time('09:05:00'), date('infinity')]).toEqual([
    '1. März 2027',
    '1. März 2027, 00:00 GMT-8',
    '09:05',
    'infinity',
  ])
  expect([date('0099-01-01'), time('2027-03-14T02:30')]).toEqual(['1. Jan. 99', '03:30'])
  expect(inputValueOf(new Date('2027-03-01'), { type: 'date' }, ZONE)).toBe('2027-03-01')
})

test("a numeric column's text is written exactly, with its options", () => {
  const euros = { style: 'currency', currency: 'EUR' }
  expect([number('1234.50', euros), number('12345678901234567.89', euros)]).toEqual([
    '1.234,50\u00a0€',
    '12.345.678.901.234.567,89\u00a0€',
  ])
  expect([number(''), number(1234n), t('{n}', { n: 1234n })]).toEqual(['', '1.234', '1.234'])
})

test.each([
  ['zh-TW', 'zh-Hant'],
  ['zh-HK,zh;q=0.9', 'zh-Hant'],
  ['zh-Hant-CN', 'zh-Hant'],
  ['zh', 'zh-Hans'],
  ['zh-SG', 'zh-Hans'],
  ['pt-BR', 'pt'],
  ['pt-pt', 'pt-PT'],
  ['no', 'nb'],
  ['de-?', 'de'],
])('a browser that asks for %s gets %s', (header, tag) => {
  expect(languages.accepted(header).tag).toBe(tag)
})
