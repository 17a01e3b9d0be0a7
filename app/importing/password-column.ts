import { OLD_SCHEMES, recognise } from '../accounts/hashing/formats.ts'
import { hashesAmong, looksLikeHash } from '../accounts/hashing/lookalikes.ts'
import { type Phrase, phrase } from '../shared/languages/phrase.ts'
import { type Column, quoted } from './cells.ts'
import { isMostly } from './choose-column.ts'
import type { Mapping } from './mapping.ts'
import type { Draft } from './read-row.ts'
import { CLEAR_TEXT, HASH_NAMES } from './schemes.ts'
import { ImportError } from './table.ts'

/** Stops at a file in which no password could be read, with the advice that fits its cells. */
export function refuseUnknownHashes(all: Draft[], column: Column, hash: string | undefined): void {
  const isRead = all.some(({ password }) => password.stored || password.clear)
  if (isRead || !all.some(({ password }) => password.isUnknown)) return
  if (hash && hash !== CLEAR_TEXT) return
  const sample = column.values.filter(Boolean).slice(0, 200)
  const hashes = [...hashesAmong(sample)]
  if (hashes.length === 0 && !hash)
    throw new ImportError(
      phrase(
        'The passwords do not say how they were hashed. Add --from with the program that wrote them, or --hash with their scheme. Only if they are the very passwords that people type, add --hash none.',
      ),
    )
  const schemes = OLD_SCHEMES.filter((name) =>
    hashes.some((text) => recognise(text, [name])?.scheme === name && !isHexAsBase64(text, name)),
  ).map((name) => Object.keys(HASH_NAMES).find((short) => HASH_NAMES[short] === name) ?? name)
  throw new ImportError(
    schemes.length > 0
      ? phrase(
          'The passwords are hashes, and not clear text. Add --hash {schemes}, or --from with the program that wrote them.',
          { schemes: schemes.join('|') },
        )
      : unreadable(column),
  )
}

/** Stops at a file whose passwords would be left behind because their column has an unusual name. */
export function refuseLeftPasswords(mapping: Mapping): void {
  const column = mapping.unclaimed.find(
    (each) =>
      isMostly(each, (text) => recognise(text) !== undefined) ||
      (/pass|pwd|secretdata|kennwort|contrase/.test(each.key) &&
        !/token|salt|key/.test(each.key) &&
        isMostly(each, looksLikeHash)),
  )
  if (!column) return
  const isWrapped = isMostly(column, (text) => text.startsWith('{"'))
  throw new ImportError(
    isWrapped
      ? unreadable(column)
      : phrase(
          'The column "{column}" seems to hold the passwords. Add --map {name}=password, or --map {name}=ignore to leave them out.',
          { column: column.name, name: quoted(column.name) },
        ),
  )
}

function unreadable({ name }: Column): Phrase {
  return phrase(
    'The passwords are hashed in a way that Portico cannot check. Write a scheme for them and name it with --hash, or leave them out with --map {name}=ignore, so that people choose new ones.',
    { name: quoted(name) },
  )
}

/** A SHA-256 in hex has the length of a SHA-384 in base64. */
function isHexAsBase64(text: string, scheme: string): boolean {
  return scheme.startsWith('authen-users') && /^[\da-f]+$/i.test(text)
}
