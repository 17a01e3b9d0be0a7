import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import bcrypt from 'bcryptjs'
import { expect, test } from 'vitest'
import { command, emptyDatabase } from '../support/processes.ts'
import { writeSite } from '../support/sites.ts'

const cwd = writeSite({
  'app/config.ts': `export default { fields: { note: { label: 'Note' } } }`,
  'old.csv': `login,email,password,groups,active,note\n=cmd,a@example.org,${bcrypt.hashSync('old', 4)},staff;crew,1,"@SUM(1)"\nbo,,,,0,'-quoted\n`,
})

async function newSite() {
  const env = await emptyDatabase('postgres')
  return (...args) => command(args, { cwd, env })
}

test.each(['csv', 'json'])(
  'an export as %s imports back without loss',
  async (ending) => {
    const [first, second] = [await newSite(), await newSite()]
    expect((await first('user', 'import', 'old.csv')).stdout).toContain('Added 2 accounts')
    expect((await first('doctor')).stdout).toContain('still have their old hash: 1')
    expect((await first('user', 'export')).stdout).not.toContain('$2b$')
    await first('user', 'export', `one.${ending}`, '--hashes')
    expect((await second('user', 'import', `one.${ending}`)).stdout).toContain('Added 2 accounts')
    await second('user', 'export', `two.${ending}`, '--hashes')
    const [one, two] = ['one', 'two'].map((name) =>
      readFileSync(join(cwd, `${name}.${ending}`), 'utf8'),
    )
    expect(two).toBe(one)
    expect(one).toContain('@SUM(1)')
    if (ending === 'csv') expect(one).not.toMatch(/(^|,)"?[=@+-]/m)
  },
  120_000,
)

test('the command asks about a column and a date, and takes the answers as flags', async () => {
  writeFileSync(join(cwd, 'ask.csv'), 'username,status,created\nbo,3,01/02/2018\n')
  const portico = await newSite()
  const bring = (...flags) => portico('user', 'import', 'ask.csv', ...flags)
  expect(await bring()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--map status:3=locked'),
  })
  await bring('--map', 'status:3=locked', '--date-order', 'mdy')
  expect((await portico('user', 'export')).stdout).toMatch(/"suspended".*"2018-01-02T/)
})

test('a file with a bad row fails, and says where', async () => {
  writeFileSync(join(cwd, 'bad.csv'), 'username,email\nbo,nowhere\n')
  const { code, stdout, stderr } = await (await newSite())('user', 'import', 'bad.csv')
  expect(code).toBe(1)
  expect(stdout).toContain('Line 2 (bo)')
  expect(stderr).toContain('--skip-invalid')
})
