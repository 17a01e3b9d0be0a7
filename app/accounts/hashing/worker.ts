// What the hashing threads run.

import * as current from './bcrypt.ts'
import { CURRENT_SCHEMES, HARDENED } from './formats.ts'
import type { Scheme } from './old-schemes.ts'
import type { PasswordHash } from './password-hash.ts'

/** The paths of the site's own schemes, by name. */
export type SitePaths = Readonly<Record<string, string>>

export type CheckJob = current.CheckJob & { paths: SitePaths }
export type HashJob = current.HashJob & { paths: SitePaths; scheme: string | undefined }

// The work of some old schemes grows with the square of a password's length.
const LONGEST_OLD_PASSWORD = 4096

export async function hash({ scheme, paths, ...job }: HashJob): Promise<PasswordHash> {
  if (!scheme) return current.hash(job)
  const written = await (await load(scheme, paths))?.hash?.(job.password, job.cost)
  if (!written) throw new Error(`The scheme ${scheme} can check passwords, but not hash them.`)
  return { scheme, hash: written }
}

export async function check({ paths, ...job }: CheckJob): Promise<current.CheckResult> {
  const { password, stored } = job
  if (!stored || CURRENT_SCHEMES.includes(stored.scheme)) return current.check(job)
  const isTried = password.length > 0 && password.length <= LONGEST_OLD_PASSWORD
  const matches =
    isTried && (await (await load(stored.scheme, paths))?.matches(password, stored.hash)) === true
  // Made either way, so that a quick old scheme answers no sooner than an unknown name does.
  const stronger = current.hash(job)
  return matches ? { matches, stronger } : { matches }
}

export async function harden({
  stored,
  cost,
}: {
  stored: PasswordHash
  cost: number
}): Promise<PasswordHash> {
  return (await import('./hardened.ts')).harden(stored, cost)
}

/** A job whose only effect is that the pool starts a thread. */
export function wake(): void {}

async function load(name: string, paths: SitePaths): Promise<Scheme | undefined> {
  const path = paths[name]
  if (!path && name.startsWith(HARDENED)) {
    const { matchesHardened } = await import('./hardened.ts')
    return { matches: (password, hash) => matchesHardened(password, { scheme: name, hash }) }
  }
  if (!path) return (await import('./old-schemes.ts')).oldSchemes[name]
  const module = await (await import('../../shared/files/import-module.ts')).importModule(path)
  if (isScheme(module)) return module
  throw new Error(`${path} must export a function "matches(password, hash)".`)
}

function isScheme(module: object): module is Scheme {
  return 'matches' in module && typeof module.matches === 'function'
}
