import { openSite } from 'portico'
import { expect, test, vi } from 'vitest'
import { httpBrowser } from '../support/http-browser.ts'
import { NEW_PASSWORD, PASSWORD } from '../support/passwords.ts'
import { command, emptyDatabase, serve } from '../support/processes.ts'
import { writeSite } from '../support/sites.ts'

const cwd = writeSite({
  'app/config.ts': `export default { passwords: { cost: 4 }, fields: { city: { label: 'City' } } }`,
})

test('the commands and a script work on the embedded database while the site runs', async () => {
  const env = await emptyDatabase('embedded')
  const site = await serve(['start'], { cwd, env })
  await expect.poll(() => site.output).toContain('portico user add NAME')
  expect(site.output).not.toContain('token=')
  const run = async (line, input) => {
    const { code, stdout, stderr } = await command(line.split(' '), { cwd, env, input })
    return code === 0 ? stdout : stderr
  }

  await run('user add Ada --email ada@example.org --group admin --password-stdin', `${PASSWORD}\n`)
  const [ada, tom] = [httpBrowser(site.url), httpBrowser(site.url)]
  await Promise.all([ada.logon('ada'), tom.register('tom'), run('group add crew')])
  expect((await ada.request('?action=admin')).status).toBe(200)
  await Promise.all([
    run('group join crew tom@example.org'),
    run('user set tom --username Thomas --field city=Oslo --verified'),
  ])
  const [shown, members, routes] = await Promise.all(
    ['user show thomas --json', 'group members crew', 'routes --as thomas'].map((line) =>
      run(line),
    ),
  )
  expect(JSON.parse(shown)).toMatchObject({
    groups: ['crew'],
    fields: { city: 'Oslo' },
    emailVerified: true,
    sessions: 1,
  })
  expect(members).toMatch(/^2 +Thomas +tom@example\.org +active +crew$/m)
  expect(routes).toMatch(/^admin\/users .* no$.*^profile .* yes$/ms)

  await run('user suspend thomas')
  expect(await tom.isLoggedOn()).toBe(false)
  await Promise.all([
    run('user unsuspend thomas'),
    run('user passwd thomas --password-stdin', NEW_PASSWORD),
  ])
  expect((await tom.logon('thomas', NEW_PASSWORD)).status).toBe(303)
  expect(await run('user logoff --all')).toBe('Sessions ended: 2.\n')

  expect(
    await Promise.all(
      ['user remove ada', 'user passwd ada', 'user show nemo', 'group leave nope ada'].map((line) =>
        run(line),
      ),
    ),
  ).toEqual([
    'error: Ada is the last administrator. Appoint another first.\n',
    expect.stringMatching(/^error: There is no terminal.*\n$/),
    expect.stringMatching(/^error: There is no account "nemo".*\n$/),
    'error: There is no group "nope".\n',
  ])
  await Promise.all([run('user remove thomas'), run('group remove crew')])
  const script = await openSite({}, { root: cwd, env })
  expect([(await script.accounts.list()).map(String), await script.accounts.groups.list()]).toEqual(
    [['Ada'], [{ name: 'admin', members: 1 }]],
  )
  await script.close()
})

test("dev's setup links make one administrator, however many are used at once", async () => {
  const env = { ...(await emptyDatabase('server')), SITE_URL: '' }
  const sites = await Promise.all([1, 2].map(() => serve(['dev'], { cwd, env })))
  const links = await Promise.all(
    sites.map((site) => vi.waitUntil(() => /http\S+setup&token=\S+/.exec(site.output)?.[0])),
  )
  const browsers = sites.map(({ url }) => httpBrowser(url))
  await browsers[1].register('member')
  const form = {
    username: 'ada',
    email: 'ada@example.org',
    password: PASSWORD,
    password_confirm: PASSWORD,
  }
  const answers = await Promise.all(
    browsers.map((browser, index) => browser.post(links[index], form)),
  )
  expect(answers.map(({ status }) => status).sort()).toEqual([303, 404])
  const admins = await Promise.all(
    browsers.map(async (browser) => (await browser.request('?action=admin')).status === 200),
  )
  expect(admins.filter(Boolean)).toHaveLength(1)
  for (const link of links) expect((await httpBrowser(link).request(link)).status).toBe(404)
})

test('the team commands take a team from its making to its end', async () => {
  const cwd = writeSite({
    'app/config.ts': `export default { passwords: { cost: 4 }, teams: { roles: ['member', 'billing'] } }`,
  })
  const env = await emptyDatabase('server')
  const run = async (line) => {
    const { code, stdout, stderr } = await command(line.split(' '), { cwd, env, input: PASSWORD })
    return code === 0 ? stdout : `Refused: ${stderr}`
  }
  const list = async (line) => JSON.parse(await run(`${line} --json`))
  for (const name of ['ada', 'tom'])
    await run(`user add ${name} --email ${name}@example.org --password-stdin`)

  await run('team add Acme --owner ada')
  expect(await run('team join acme tom')).toContain('tom is in: Acme (member).')
  expect(await run('team role acme tom boss')).toMatch(/^Refused/)
  await run('team role acme tom billing')
  expect(await list('team members acme')).toMatchObject([
    { username: 'ada', role: 'owner' },
    { username: 'tom', role: 'billing' },
  ])
  expect(await run('team leave acme ada')).toMatch(/^Refused.*last owner/s)
  expect(await run('team leave acme tom')).toContain('tom is in: no team.')

  await run('team invite acme noor@example.org --role billing')
  expect(await list('team invitations acme')).toMatchObject([
    { email: 'noor@example.org', role: 'billing' },
  ])
  await run('team revoke acme Noor@example.org')
  expect(await list('team invitations acme')).toEqual([])
  await run('team invite acme strauß@example.org')
  expect(await run('team revoke acme strauss@example.org')).toMatch(/^Refused.*no open invitation/s)

  await run('team add ACME')
  expect(await run('team remove acme --yes')).toMatch(/^Refused.*Several teams/s)
  await run('team rename 2 Globex')
  expect(await run('team remove acme')).toMatch(/^Refused.*--yes/s)
  await run('team remove acme --yes')
  expect(await list('team list')).toMatchObject([{ id: 2, name: 'Globex' }])
})
