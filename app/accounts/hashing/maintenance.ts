import type { Database } from '../../../db/drizzle.ts'
import { type Finding, warnIf } from '../../shared/finding.ts'
import { FAST_SCHEMES } from './formats.ts'
import type { HashSettings } from './settings.ts'
import { PasswordStore } from './store.ts'

export async function examineHashes(db: Database): Promise<Finding[]> {
  const passwords = new PasswordStore(db)
  const [count, fast] = [await passwords.countOld(), await passwords.countIn(FAST_SCHEMES)]
  return [
    ...warnIf(
      fast,
      `Imported passwords whose hash is quick to crack: ${fast}.`,
      'Run "portico user harden".',
    ),
    ...warnIf(
      count,
      `Imported passwords that still have their old hash: ${count}.`,
      'Each is replaced when its owner logs on. Remove the accounts that nobody uses.',
    ),
  ]
}

export function hashWarnings({ passwords }: HashSettings): Finding[] {
  return warnIf(
    passwords.cost < 10,
    'Stolen hashes would be quick to crack.',
    'Raise passwords.cost to 12.',
  )
}
