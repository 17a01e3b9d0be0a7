// Which imported account is a row's. A wrong match hands an account to a stranger, so doubt refuses the row.

import { fold } from '../shared/fold.ts'
import { type Phrase, phrase } from '../shared/languages/phrase.ts'
import type { Candidate } from './check-row.ts'
import { type Imported, markOf } from './differences.ts'
import type { ImportScope } from './scope.ts'

const DAY_MS = 86_400_000
/** Midnight in any time zone is a multiple of this. */
const QUARTER_HOUR_MS = 900_000

/** Neither, for somebody new. */
export interface Match {
  imported?: Imported
  refusal?: Phrase
}

export class Matcher {
  readonly #names = new Set<string>()
  readonly #emails = new Set<string>()
  readonly #ids = new Set<string>()
  /** Of hashes and times of joining. One that two rows share tells nobody apart. */
  readonly #counts = new Map<string | number | undefined, number>()

  constructor(
    private readonly scope: Pick<ImportScope, 'keyring'>,
    file: Candidate[],
    /** The marks of hashes, and the times of joining, that several imported accounts have. */
    private readonly shared: ReadonlySet<string | number | null | undefined>,
  ) {
    for (const { username, email, sourceId, password, createdAt } of file) {
      this.#names.add(fold(username))
      if (email) this.#emails.add(fold(email))
      if (sourceId) this.#ids.add(sourceId)
      for (const value of [password.stored?.hash, createdAt?.getTime()])
        if (value) this.#counts.set(value, (this.#counts.get(value) ?? 0) + 1)
    }
  }

  /** `near` has the accounts that were imported with the row's id, name or address. */
  match(row: Candidate, near: Imported[]): Match {
    const withId = near.filter((each) => hasSameId(row, each))
    const sure =
      withId.find((each) => hasAddress(row, each)) ??
      withId.find((each) => this.#isSamePerson(row, each))
    if (sure) return { imported: sure }

    const [name, email] = [fold(row.username), row.email && fold(row.email)]
    const named = near.filter(({ given }) => given.usernameKey === name)
    const addressed = near.filter(({ given }) => email && given.emailKey === email)
    const alike = [...named, ...addressed]
    if (alike.some((each) => isSameSystem(row, each) && hasOtherId(row, each)))
      return {
        refusal: phrase(
          'An account was imported with this user name or email, but under another id. If the ids in this file mean nothing, leave their column out with --map.',
        ),
      }
    // An account whose name is still in the file is that row's.
    const imported = [
      ...named,
      ...addressed.filter(({ given }) => !this.#names.has(given.usernameKey)),
    ].find((each) => this.#isOpenTo(row, each))
    if (imported) return this.#byName(row, imported)
    return withId.some((each) => !joinedApart(row, each)) ? { refusal: inDoubt() } : {}
  }

  /** Two sites of one system both count from 1, so an id needs something to back it. */
  #isSamePerson(row: Candidate, imported: Imported): boolean {
    if (isRandom(row.sourceId ?? '')) return true
    if (joinedApart(row, imported)) return false
    const [mark, time] = [markOf(this.scope, row), row.createdAt?.getTime()]
    const isOnlyHash = this.#counts.get(row.password.stored?.hash) === 1 && !this.shared.has(mark)
    const isOnlyTime = this.#counts.get(time) === 1 && !this.shared.has(time)
    return (
      imported.given.usernameKey === fold(row.username) ||
      (isOnlyTime && joinedTogether(row, imported)) ||
      (isOnlyHash && mark !== null && mark === imported.given.passwordMark)
    )
  }

  #isOpenTo(row: Candidate, imported: Imported): boolean {
    const { system, sourceId, usernameKey, emailKey } = imported.given
    if (isSameSystem(row, imported))
      return sourceId === null || sourceId === row.sourceId || !this.#ids.has(sourceId)
    if (system === null) return true
    // The first try may have named the wrong system.
    const isAlike =
      usernameKey === fold(row.username) && emailKey === (row.email && fold(row.email))
    return isAlike && !hasOtherId(row, imported)
  }

  #byName(row: Candidate, imported: Imported): Match {
    const { emailKey } = imported.given
    if (!emailKey || emailKey === fold(row.email ?? '')) return { imported }
    if (this.#emails.has(emailKey))
      return {
        refusal: phrase(
          "Another row has this account's earlier email, so either could be its owner.",
        ),
      }
    const isStranger = row.email && !hasAddress(row, imported) && joinedApart(row, imported)
    return isStranger ? { refusal: inDoubt() } : { imported }
  }
}

function inDoubt(): Phrase {
  return phrase(
    "An imported account has this id or user name, but may be somebody else's. If it is the same person, give that account this email first. If not, import the row without --update.",
  )
}

function isSameSystem(row: Candidate, { given }: Imported): boolean {
  return given.system === row.system
}

function hasSameId(row: Candidate, imported: Imported): boolean {
  const { sourceId } = imported.given
  return isSameSystem(row, imported) && sourceId !== null && sourceId === row.sourceId
}

function hasOtherId(row: Candidate, { given }: Imported): boolean {
  return row.sourceId !== null && given.sourceId !== null && row.sourceId !== given.sourceId
}

function hasAddress({ email }: Candidate, { account, given }: Imported): boolean {
  return email !== null && [given.emailKey, account.emailKey].includes(fold(email))
}

/** Such as a UUID, which no other site has. */
function isRandom(id: string): boolean {
  return id.length >= 20 && /^[\w-]+$/.test(id) && new Set(id).size >= 10
}

/** A day without a time is shared by too many. */
function joinedTogether({ createdAt }: Candidate, { given }: Imported): boolean {
  return (
    createdAt !== undefined &&
    +createdAt % QUARTER_HOUR_MS !== 0 &&
    +createdAt === given.createdAt?.getTime()
  )
}

/** By more than the time zones of two exports explain. */
function joinedApart({ createdAt }: Candidate, { given }: Imported): boolean {
  return Boolean(createdAt && given.createdAt && Math.abs(+createdAt - +given.createdAt) >= DAY_MS)
}
