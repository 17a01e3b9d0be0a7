import { recognise } from '../accounts/hashing/formats.ts'
import type { SourceScope } from './scope.ts'
import type { Source, SourceUser } from './source.ts'

/** Takes no less time than a wrong guess at an account of Portico's own. */
export async function checkInSource(
  scope: SourceScope,
  source: Source,
  theirs: SourceUser | undefined,
  password: string,
): Promise<{ matches: boolean }> {
  const { hasher, db } = scope
  if (!theirs || source.verify) {
    await hasher.check(password, undefined)
    // To a directory, an empty password asks for anonymous access, which it grants.
    if (!theirs || !password) return { matches: false }
    return { matches: (await source.verify?.(theirs, password, scope)) === true }
  }
  const { matches } = await hasher.check(password, theirs.password)
  const { writer } = source
  const upgraded = writer?.upgrade ? recognise(theirs.password?.hash ?? '') : undefined
  // An upgraded hash can look just like one in the site's own scheme.
  if (
    !matches &&
    upgraded?.scheme === writer?.scheme &&
    upgraded &&
    upgraded.scheme !== theirs.password?.scheme
  ) {
    return hasher.check(password, upgraded)
  }
  if (matches && writer?.upgrade && theirs.password?.scheme !== writer.scheme) {
    const stronger = await hasher.hash(password, writer.scheme)
    await db.transaction(async () => {
      // Hashing takes a while, and the password may have changed meanwhile.
      const latest = await source.findById(theirs.id, scope)
      if (latest?.password?.hash === theirs.password?.hash)
        await writer.update(theirs.id, { password: stronger }, scope)
    })
  }
  return { matches }
}
