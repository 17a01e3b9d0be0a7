import { type Phrase, phrase } from '../../shared/languages/phrase.ts'
import { type Column, quoted, shortened } from '../cells.ts'
import { DateColumn, isTime } from '../date-column.ts'
import type { Mapping } from '../mapping.ts'
import { type DateOrder, ImportError, type Table } from '../table.ts'
import { isAddressState } from './address-state.ts'
import { guessMeaning } from './column-names.ts'
import { directoryReader } from './directories.ts'
import { hintsAtDisabled, isBan, isPlainlyDisabled, readStatus, type Status } from './values.ts'

/** Columns that sort accounts into kinds, of which one may be shut out. */
const KINDS =
  /(role|group|grp|type|kind|class|category|level|rank|tier|membership|standing|memberof|tag|label|flag)s?(names?|titles?)?$/

interface Survey {
  mapping: Mapping
  rows: Table['rows']
  dateOrder: DateOrder | undefined
  now: Date
}

/** Undefined for a cell that may shut an account, and is not understood. */
type Reader = (text: string) => Status | undefined

/** The status of each row. Any column can disable an account. One that may do so, and is not understood, stops the import. */
export function surveyStatus(
  columns: Column[],
  survey: Survey,
): { statuses: Status[]; hasStatus: boolean; notes: Phrase[] } {
  const { mapping, rows } = survey
  const statuses = rows.map((): Status => 'active')
  const notes: Phrase[] = []
  const doubts: { column: Column; unclear: number[] }[] = []
  for (const column of columns) {
    const read = readerOf(column, columns, survey)
    if (!read) continue
    const known = new Map<string, Status | undefined>()
    const unclear: number[] = []
    let count = 0
    for (const [row, text] of column.values.entries()) {
      if (rows[row]?.problem) continue
      if (!known.has(text)) known.set(text, mapping.asked.statusOf(column, text) ?? read(text))
      const status = known.get(text)
      if (!status) unclear.push(row)
      if (!status || status === 'active') continue
      count++
      if (statuses[row] !== 'suspended') statuses[row] = status
    }
    doubts.push({ column, unclear })
    if (count === 0) continue
    mapping.use(column)
    notes.push(
      phrase('Rows that the column "{column}" marks as suspended or waiting: {count}.', {
        column: column.name,
        count,
      }),
    )
  }
  for (const { column, unclear } of doubts) {
    // Where another column has shut the account, nothing hangs on this one.
    const row = unclear.find((each) => statuses[each] === 'active')
    if (row !== undefined) throw notUnderstood(column, column.values[row] ?? '', rows[row]?.line)
  }
  const hasStatus = notes.length > 0 || doubts.some(({ column }) => isForStatus(column, mapping))
  return { statuses, hasStatus, notes }
}

function isForStatus(column: Column, { asked }: Mapping): boolean {
  const guess = guessMeaning(column.name) || undefined
  return Boolean(
    asked.meaningOf(column) ||
      asked.values.has(column) ||
      directoryReader(column.key) ||
      guess?.isSure,
  )
}

function readerOf(column: Column, columns: Column[], survey: Survey): Reader | undefined {
  const { mapping, dateOrder, now } = survey
  if (mapping.isSettled(column)) return undefined
  const asked = mapping.asked.meaningOf(column)
  const coded = asked ? undefined : directoryReader(column.key)
  if (coded) return coded
  const guess = asked ? { meaning: asked, isSure: true } : guessMeaning(column.name)
  // Whoever leads a column to a profile field has said what its other values are.
  const otherwise = mapping.asked.isField(column) && !asked ? 'active' : undefined
  if (guess === false) return (text) => (isBan(text) ? otherwise : 'active')
  if (!asked && guess && isAddressState(column, columns)) return () => 'active'
  if (!guess && KINDS.test(column.key))
    return (text) => (hintsAtDisabled(text) ? otherwise : 'active')
  const isTimes = (): boolean => column.values.some(isTime)
  // Drupal's `access` is the time of the last visit.
  if (!guess || (!asked && /access/.test(column.key) && guess.meaning === 'active' && isTimes()))
    return (text) => (text.split(/[,;|]/, 100).some(isPlainlyDisabled) ? otherwise : 'active')

  if (guess.isSure) mapping.use(column)
  const latestYear = guess.meaning === 'locked_until' ? 2099 : now.getUTCFullYear() + 20
  const dates = new DateColumn(column, dateOrder, latestYear)
  const read: Reader = (text) => readStatus(text, guess, dates, now)
  const readEmpty = (): Status | undefined => {
    const isYesOpen = guess.meaning === 'status' || read('1') === 'active'
    if (!isYesOpen || !column.values.some((text) => text && read(text) === 'active'))
      return 'active'
    // An empty `activated_at` never happened. An empty `active` beside a yes could be either.
    return guess.meaning !== 'status' && isTimes() ? read('0') : undefined
  }
  return (text) => {
    const status = text ? read(text) : readEmpty()
    return (guess.isSure || status === 'active' ? status : undefined) ?? otherwise
  }
}

function notUnderstood({ name }: Column, text: string, line: number | undefined): ImportError {
  return new ImportError(
    phrase(
      'The column "{column}" may say who is shut out, and "{text}" on line {line} is not understood. Add --map {name}=active if yes or 1 lets people in, or --map {name}=locked if it shuts them out. For this value alone, add --map {pair}=active or --map {pair}=locked. If the column means something else, add --map {name}=ignore, or lead it to a profile field.',
      {
        column: name,
        text: shortened(text),
        line,
        name: quoted(name),
        pair: quoted(`${name}:${shortened(text)}`),
      },
    ),
  )
}
