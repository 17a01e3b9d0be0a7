import { OLD_SCHEMES } from '../../accounts/hashing/formats.ts'
import { didYouMean, SetupError } from '../../shared/setup-error.ts'
import type { SourceTools } from '../source.ts'
import { columnsOf, type TableOptions } from './table.ts'

const BCRYPT_LENGTH = 60

export async function checkTable(
  options: TableOptions,
  columns: string[],
  scheme: string,
  { db, config }: SourceTools,
): Promise<void> {
  const refuse = (problem: string): never => {
    throw new SetupError(`The source table "${options.table}" ${problem}`)
  }
  const found = await columnsOf(options, db)
  const names = found.map(({ name }) => name)
  if (names.length === 0) refuse('is not in the database.')
  const absent = columns.find((column) => !names.includes(column))
  if (absent)
    refuse(`has no column "${absent}".${didYouMean(absent, names)} It has ${names.join(', ')}.`)
  const undeclared = Object.keys(options.fields ?? {}).find(
    (field) => !Object.hasOwn(config.fields, field),
  )
  if (undeclared)
    refuse(`fills "${undeclared}", which is no profile field. Declare it under fields.`)

  const length = found.find(({ name }) => name === options.password)?.length ?? 0
  if (options.upgrade && length > 0 && length < BCRYPT_LENGTH) {
    refuse(
      `cannot be upgraded: "${options.password}" holds ${length} characters, and bcrypt needs ${BCRYPT_LENGTH}.`,
    )
  }
  if (Object.hasOwn(config.passwords.schemes, scheme)) return
  const { oldSchemes } = await import('../../accounts/hashing/old-schemes.ts')
  if (!Object.hasOwn(oldSchemes, scheme))
    refuse(`has the unknown scheme "${scheme}".${didYouMean(scheme, OLD_SCHEMES)}`)
  if (!options.upgrade && !oldSchemes[scheme]?.hash) {
    refuse(`is in ${scheme}, which Portico reads but does not write. Set upgrade: true.`)
  }
}
