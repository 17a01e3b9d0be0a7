import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { tryToLogOn } from '../../test/support/people.ts'
import { openSite, repository } from '../../test/support/sites.ts'

const folder = process.env.USER_STORES ?? join(repository, 'test/fixtures/user-stores')
const read = (name) => readFileSync(join(folder, name))
const expected = String(read('expected.jsonl'))
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line))
const imports = [...new Set(expected.map(({ file, group = '' }) => `${file} ${group}`))]

const portal = await openSite()

function optionsFor(file, onlyGroup, rows) {
  return {
    onlyGroup,
    hash: /^cgi-authen-simple-(.+)\.tsv/.exec(file)?.[1].replace('-', '_'),
    groups: rows.some((row) => row.groups) ? read(file.replace('htpasswd', 'htgroup')) : undefined,
  }
}

test.each(
  imports.flatMap((name) => [
    [name, false],
    [name, true],
  ]),
)(
  'everybody in %s logs on as before (hardened: %s)',
  async (name, isHardened) => {
    const [file, group] = name.split(' ')
    const rows = expected.filter((row) => row.file === file && (row.group ?? '') === group)
    for (const user of await portal.accounts.list()) await portal.accounts.delete(user)
    const options = optionsFor(file, group, rows)
    const outcome = await portal.accounts.import(read(file), options)
    expect(outcome).toMatchObject({ report: { isApplied: true, added: rows.length, problems: [] } })
    expect((await portal.accounts.import(read(file), options)).report).toMatchObject({
      added: 0,
      present: rows.length,
    })

    if (isHardened && (await portal.accounts.hardenHashes()).hardened === 0) return
    for (const { username, password, groups = group ? [group] : undefined } of rows) {
      const user = await portal.accounts.find(username)
      if (groups) expect(user.groups).toEqual(groups)
      expect((await tryToLogOn(portal, username, `x${password}`)).isIn, username).toBe(false)
      if (password === null) {
        expect(user.status === 'suspended' || user.passwordChangedAt === null, username).toBe(true)
        continue
      }
      const oldHashes = await portal.accounts.countOldHashes()
      expect((await tryToLogOn(portal, username, password)).isIn, username).toBe(true)
      expect(await portal.accounts.countOldHashes()).toBe(
        options.hash === 'none' ? 0 : oldHashes - 1,
      )
      expect((await tryToLogOn(portal, username, password)).isIn, username).toBe(true)
    }
    expect(await portal.mail()).toEqual([])
  },
  120_000,
)
