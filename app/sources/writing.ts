// From Portico to a source. Call these inside `transact`, except for `hashFor`.

import { QueryError } from '../../db/errors.ts'
import type { PasswordHash } from '../accounts/hashing/password-hash.ts'
import { refuse } from '../accounts/users/transact.ts'
import type { User } from '../accounts/users/user.ts'
import { findInSources, linkOf, type SourceLink, saveLink } from './links.ts'
import type { SourceScope } from './scope.ts'
import type { Source, SourceChange } from './source.ts'

/** Hashes a new password in the scheme of the place that will keep it. */
export async function hashFor(
  scope: Pick<SourceScope, 'config' | 'db' | 'hasher'>,
  user: User | undefined,
  password: string,
): Promise<PasswordHash> {
  const source = user ? (await linkOf(scope, user))?.source : homeOfNewAccounts(scope)
  return scope.hasher.hash(password, source?.writer?.scheme)
}

/** False when the account stays Portico's own. */
export async function createInSource(
  scope: SourceScope,
  user: User,
  password: PasswordHash | undefined,
): Promise<boolean> {
  await refuseIfHeld(scope, user)
  const source = homeOfNewAccounts(scope)
  if (!source?.writer) return false
  // A waiting registration may have been hashed before the source was set up.
  if (password && password.scheme !== source.writer.scheme)
    refuse('form', scope.caller.t('Please register again.'))
  const { username, email, fields } = user
  const id = await orRefuse(
    scope,
    source.writer.create({ username, email, fields, password }, scope),
  )
  await saveLink(scope, user, source, id)
  return true
}

/** False when the account has no source. What a read-only source does not supply can still change. */
export async function updateInSource(
  scope: SourceScope,
  user: User,
  change: SourceChange,
): Promise<boolean> {
  const { t } = scope.caller
  const link = await linkOf(scope, user)
  await refuseIfHeld(scope, change, link)
  if (!link) return false
  const theirs =
    (await link.source.findById(link.id, scope)) ??
    refuse('form', t('This account no longer exists.'))
  const { writer } = link.source
  const isTheirs =
    change.username ||
    change.password ||
    (change.email !== undefined && theirs.email !== undefined) ||
    Object.keys(change.fields ?? {}).some((name) => theirs.fields?.[name] !== undefined)
  if (!writer && isTheirs)
    refuse('form', t('This is managed elsewhere, and cannot be changed here.'))
  await orRefuse(scope, writer?.update(link.id, change, scope))
  if (change.username && !(await link.source.findById(link.id, scope))) {
    refuse('username', t('This is managed elsewhere, and cannot be changed here.'))
  }
  return true
}

/** Otherwise the user's next logon would bring the account back, without its suspension. */
export async function refuseIfInSource(scope: SourceScope, user: User): Promise<void> {
  const link = await linkOf(scope, user)
  if (!link || !(await link.source.findById(link.id, scope))) return
  refuse(
    'form',
    scope.caller.t('This account is managed elsewhere, and must be removed there first.'),
  )
}

export async function removeFromSource(scope: SourceScope, user: User): Promise<void> {
  const link = await linkOf(scope, user)
  await link?.source.writer?.remove(link.id, scope)
}

function homeOfNewAccounts({ config }: Pick<SourceScope, 'config'>): Source | undefined {
  return config.sources.find(({ writer }) => writer)
}

/** A source's users hold their names before they have ever logged on here. */
async function refuseIfHeld(
  scope: SourceScope,
  { username, email }: SourceChange,
  own?: SourceLink,
): Promise<void> {
  const { t } = scope.caller
  const isHeld = async (text: string | null | undefined): Promise<boolean> => {
    const found = text ? await findInSources(scope, text) : undefined
    return found !== undefined && (found.source !== own?.source || found.theirs.id !== own.id)
  }
  if (await isHeld(username)) refuse('username', t('This user name is taken.'))
  if (await isHeld(email)) refuse('email', t('This email address already has an account.'))
}

/** The table's own lengths, types and constraints have the last word. */
async function orRefuse<T>(
  { caller, log }: Pick<SourceScope, 'caller' | 'log'>,
  writing: T | Promise<T>,
): Promise<T> {
  try {
    return await writing
  } catch (error) {
    const cause = QueryError.behind(error)
    if (!cause || !/^2[23]/.test(cause.code)) throw error
    log.warn({ code: cause.code, constraint: cause.constraint }, 'A source refused a change')
    refuse('form', caller.t('This could not be saved. A value may be too long, missing or taken.'))
  }
}
