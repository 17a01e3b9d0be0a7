import type { UserFilter } from '../../accounts/users/filter.ts'
import type { Fields } from '../../fields/fields.ts'
import { fold } from '../../shared/fold.ts'
import { didYouMean, SetupError } from '../../shared/setup-error.ts'
import type { SiteFlags } from '../site.ts'
import { printList, toCell } from '../table.ts'
import { readPassword } from './read-password.ts'
import { orFail, requireUser, withAccounts } from './with-accounts.ts'

interface Flags extends SiteFlags {
  json?: boolean
  email?: string
  field?: string[]
  passwordStdin?: boolean
}

export async function add(username: string, flags: Flags & { group?: string[] }): Promise<void> {
  const password = flags.passwordStdin ? await readPassword(true) : undefined
  const { user } = await withAccounts(flags, async (accounts, { config }) => {
    const { email, group: groups } = flags
    const fields = parseFields(flags.field, config.fields)
    const known = (await accounts.groups.list()).map(({ name }) => name)
    const made = orFail(
      await accounts.create({ username, email, emailVerified: true, password, groups, fields }),
    )
    // A mistyped group would otherwise pass unseen.
    for (const name of made.user.groups)
      if (!known.includes(name)) console.log(`Made the new group ${name}.`)
    return made
  })
  console.log(
    `Added ${user}, with the id ${user.id}${user.groups.length > 0 ? `, in ${user.groups.join(', ')}` : ''}.`,
  )
  if (password === undefined)
    console.log('It is locked until it has a password: see "portico user passwd".')
}

export function list(flags: Flags & UserFilter): Promise<void> {
  return withAccounts(flags, async (accounts) => {
    const { search, group, status } = flags
    if (
      group !== undefined &&
      !(await accounts.groups.list()).some(({ name }) => name === fold(group))
    ) {
      throw new SetupError(`There is no group "${group}".`)
    }
    const found = await accounts.list({
      search,
      inProfiles: true,
      group,
      status,
      limit: Number.MAX_SAFE_INTEGER,
    })
    printList(
      found.map(({ id, username, email, status, groups }) => ({
        id,
        username,
        email,
        status,
        groups,
      })),
      flags,
    )
  })
}

export function show(name: string, flags: Flags): Promise<void> {
  return withAccounts(flags, async (accounts) => {
    const user = await requireUser(accounts, name)
    const {
      isAnonymous: _,
      fields,
      ...shown
    } = { ...user, sessions: (await accounts.sessions.list(user)).length }
    if (flags.json) return console.log(JSON.stringify({ ...shown, fields }, null, 2))
    for (const [key, value] of [...Object.entries(shown), ...Object.entries(fields)]) {
      console.log(`${key.padEnd(20)} ${toCell(value)}`)
    }
  })
}

export function set(
  name: string,
  flags: Flags & { username?: string; verified?: boolean; mustChangePassword?: boolean },
): Promise<void> {
  const { username, email, verified: emailVerified, mustChangePassword, field } = flags
  if (
    [username, email, emailVerified, mustChangePassword, field].every((each) => each === undefined)
  ) {
    throw new SetupError('Say what to change. "portico user set --help" lists the flags.')
  }
  return withAccounts(flags, async (accounts, { config }) => {
    const fields = parseFields(field, config.fields)
    const change = {
      username,
      email: email === '' ? null : email,
      emailVerified,
      mustChangePassword,
      fields,
    }
    console.log(
      `Saved ${orFail(await accounts.update(await requireUser(accounts, name), change)).user}.`,
    )
  })
}

export async function passwd(name: string, flags: Flags): Promise<void> {
  const password = await readPassword(flags.passwordStdin)
  await withAccounts(flags, async (accounts) => {
    const { user } = orFail(await accounts.setPassword(await requireUser(accounts, name), password))
    await accounts.sessions.endAll(user)
    console.log(`${user} has the new password, and is logged off everywhere.`)
  })
}

export function change(
  method: 'approve' | 'suspend' | 'unsuspend' | 'delete',
  name: string,
  flags: Flags,
): Promise<void> {
  return withAccounts(flags, async (accounts) => {
    const { user } = orFail(await accounts[method](await requireUser(accounts, name)))
    console.log(`${user} is ${method === 'delete' ? 'deleted' : user.status}.`)
  })
}

export function clearTotp(name: string, flags: Flags): Promise<void> {
  return withAccounts(flags, async (accounts) => {
    const { user } = orFail(await accounts.totp.clear(await requireUser(accounts, name)))
    console.log(`${user} can log on without a code.`)
  })
}

export function logoff(name: string | undefined, flags: Flags & { all?: boolean }): Promise<void> {
  if (Boolean(name) === Boolean(flags.all)) throw new SetupError('Name an account, or pass --all.')
  return withAccounts(flags, async (accounts) => {
    const { sessions } = accounts
    const count = await (name
      ? sessions.endAll(await requireUser(accounts, name))
      : sessions.endForEveryone())
    console.log(`Sessions ended: ${count}.`)
  })
}

function parseFields(pairs: string[] = [], declared: Fields): Record<string, string> {
  const entries = pairs.map((pair) => {
    const [, name = '', value = ''] = /^([^=]+)=(.*)$/s.exec(pair) ?? []
    if (Object.hasOwn(declared, name)) return [name, value]
    const guess = didYouMean(name || pair, Object.keys(declared))
    throw new SetupError(`"${pair}" is not name=value for a field in the config.${guess}`)
  })
  return Object.fromEntries(entries)
}
