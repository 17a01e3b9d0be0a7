import { sql } from 'drizzle-orm'
import { pgTable, serial, text } from 'drizzle-orm/pg-core'
import { model } from 'portico'
import { expect, test } from 'vitest'
import { PASSWORD } from '../../../test/support/passwords.ts'
import { queriesDuring } from '../../../test/support/queries.ts'
import { control, openSite, script } from '../../../test/support/sites.ts'

const events = []
const note =
  (name) =>
  ({ user, team, role }) =>
    void events.push([name, user.username, team.name, role].join(' ').trim())
const portal = await openSite({
  config: {
    teams: { roles: ['member', 'billing'], create: ({ user }) => user.username !== 'barred' },
    hooks: {
      teamCreate: note('create'),
      teamJoin: (event) =>
        event.user.username === 'vetoed' ? 'No seat is left.' : note('join')(event),
      teamRoleChange: note('role'),
      teamLeave: note('leave'),
      teamDelete: note('delete'),
    },
  },
  files: { 'actions/mine.ts': script('this.json(this.user.teams)') },
})
const { accounts } = portal
const { teams } = accounts
let count = 0

/** A new team, with an owner and a member. */
async function scene(site = portal) {
  const name = `Team ${++count}`
  const person = async (prefix, role) => {
    const client = await site.logon(`${prefix}${count}`, {
      password: PASSWORD,
      teams: role && { [name]: role },
    })
    return Object.assign(client, { account: await client.user() })
  }
  const owner = await person('owner', 'owner')
  const [team] = owner.account.teams
  const change = (who, values) => who.post('account/teams/show', values, { id: team.id })
  return {
    team,
    owner,
    member: await person('member', 'member'),
    stranger: await person('stranger'),
    person,
    change,
  }
}
const rolesIn = async (team) => (await teams.members(team)).map(({ role }) => role).sort()

test('an owner makes a team, invites, changes a role, removes, renames and deletes', async () => {
  const [mara, tom] = [
    await portal.logon('mara', { password: PASSWORD }),
    await portal.logon('tom'),
  ]
  events.length = 0
  let page = await (await mara.open('account/teams')).submit('Add team', { 'New team': 'Acme' })
  await page.submit('Send invitation', { Email: 'Tom@example.org' })
  const [mail] = await portal.mail('Tom@example.org')
  expect(mail.text).toContain('mara invites you to join "Acme"')
  await (await tom.open(mail.link)).submit('Join')
  page = await (await mara.open(page.url.href)).submit(
    'Change role',
    { 'Role of tom': 'Billing' },
    { row: 'tom' },
  )
  expect(JSON.parse((await tom.open('mine')).body)).toEqual([
    { id: expect.any(Number), name: 'Acme', role: 'billing' },
  ])
  await (await page.click('Remove')).submit('Remove')
  expect((await portal.mail('tom@example.org')).at(-1).subject).toContain('removed from a team')
  await page.submit('Rename', { Name: 'Acme Ltd' })
  await mara.post('confirm', { current_password: PASSWORD })
  await (await page.click('Delete')).submit('Delete')
  expect(await teams.count({ search: 'acme' })).toBe(0)
  expect(events).toEqual([
    'create mara Acme',
    'join mara Acme owner',
    'join tom Acme member',
    'role tom Acme billing',
    'leave tom Acme billing',
    'delete mara Acme Ltd',
  ])
  const entries = await portal.audit.list({ limit: 100 })
  expect(entries.flatMap(({ event }) => /^team\.(.*)/.exec(event)?.[1] ?? []).reverse()).toEqual(
    'create join invite join role leave rename delete'.split(' '),
  )
})

test('a member sees the team and may leave, a stranger sees nothing, and neither changes it', async () => {
  const { team, owner, member, stranger, change } = await scene()
  const { id } = team
  const page = await member.open('account/teams/show', { id })
  expect([
    page.text.includes(owner.account.username),
    page.text.includes(owner.account.email),
  ]).toEqual([true, false])
  expect((await stranger.open('account/teams/show', { id })).status).toBe(404)
  for (const who of [member, stranger]) {
    await who.post('confirm', { current_password: PASSWORD })
    for (const values of [
      { name: 'x' },
      { email: 'x@example.org' },
      { member: member.account.id, role: 'owner' },
    ])
      expect((await change(who, values)).status).toBe(who === member ? 422 : 404)
    expect(
      (await who.post('account/teams/remove', {}, { id, user: owner.account.id })).status,
    ).toBe(404)
    expect((await who.post('account/teams/delete', {}, { id })).status).toBe(404)
  }
  // Nor can an owner learn the name of somebody outside.
  expect((await change(owner, { member: stranger.account.id, role: 'member' })).status).toBe(404)
  expect((await change(owner, { member: member.account.id, role: 'boss' })).status).toBe(422)
  expect([await rolesIn(team), await teams.invitations(team)]).toEqual([['member', 'owner'], []])
  await (await page.click('Leave the team')).submit('Leave the team')
  expect(await rolesIn(team)).toEqual(['owner'])
})

test('the site says who may make one, and an administrator sees and runs them all', async () => {
  const { team, member, change } = await scene()
  const barred = await portal.logon('barred')
  expect((await barred.open('account/teams')).text).not.toContain('Add team')
  expect((await barred.post('account/teams', { name: 'Mine' })).status).toBe(422)
  const ada = await portal.logon('ada', { groups: ['admin'] })
  expect((await (await ada.open('admin/teams', { q: team.name })).click(team.name)).text).toContain(
    member.account.email,
  )
  expect((await ada.open('admin/users/edit', { id: member.account.id })).text).toContain(team.name)
  await change(ada, { member: member.account.id, role: 'owner' })
  expect(await rolesIn(team)).toEqual(['owner', 'owner'])
})

test("teams come with the session's one query, so a removal bites on the next request", async () => {
  const { team, member } = await scene()
  await member.open('mine')
  expect(await queriesDuring(() => member.open('mine'))).toHaveLength(1)
  await teams.leave(team, member.account)
  expect((await member.open('account/teams/show', { id: team.id })).status).toBe(404)
})

test('the last owner cannot leave, step down or delete their account, even at the same moment as another', async () => {
  for (const second of [
    (team, user) => teams.leave(team, user),
    (team, user) => teams.setRole(team, user, 'member'),
    (_, user) => accounts.delete(user),
  ]) {
    const { team, owner, person } = await scene()
    const other = await person('other', 'owner')
    const outcomes = await Promise.all([
      teams.leave(team, owner.account),
      second(team, other.account),
    ])
    expect(outcomes.flatMap(({ errors }) => errors?.form ?? [])).toEqual([
      expect.stringContaining('is the last owner'),
    ])
    expect(await rolesIn(team)).toContain('owner')
  }
  const { owner } = await scene()
  expect((await accounts.delete(owner.account)).ok).toBe(false)
  await accounts.suspend(owner.account)
  expect((await accounts.delete(owner.account)).ok).toBe(false)
})

test('only the invited address joins, once it is confirmed, and each invitation stands alone', async () => {
  const [one, two] = [await scene(), await scene()]
  for (const { change, owner } of [one, two]) await change(owner, { email: 'new@example.org' })
  const [{ id }] = await teams.invitations(one.team)
  expect((await one.stranger.post('account/teams', { accept: id })).status).toBe(422)
  expect((await two.change(two.owner, { revoke: id })).status).toBe(422)

  const newcomer = portal.client()
  const logon = await newcomer.open((await portal.mail('new@example.org'))[0].link)
  const values = {
    username: 'new',
    email: 'NEW@example.org',
    password: PASSWORD,
    password_confirm: PASSWORD,
  }
  const waiting = await (await logon.click('Create an account')).submit('Create account', values)
  expect([waiting.action, waiting.text.includes(one.team.name)]).toEqual(['account/teams', false])
  expect((await newcomer.post('account/teams', { accept: id })).status).toBe(422)
  const confirmed = await (
    await newcomer.open((await portal.mail('NEW@example.org')).at(-1).link)
  ).submit('Confirm email')
  expect(confirmed.text).toContain('You are invited to a team')

  const page = await newcomer.open('account/teams')
  await page.submit('Decline', {}, { row: two.team.name })
  await Promise.all([1, 2].map(() => page.submit('Join', {}, { row: one.team.name })))
  expect((await newcomer.user()).teams).toEqual([{ ...one.team, role: 'member' }])
})

test('an owner who is being demoted cannot undo that at the same moment', async () => {
  for (let round = 0; round < 4; round++) {
    const { team, owner, person, change } = await scene()
    const other = await person('other', 'owner')
    const member = other.account.id
    await Promise.all([
      change(owner, { member, role: 'member' }),
      change(other, { member, role: 'owner' }),
    ])
    expect(await rolesIn(team)).toEqual(['member', 'member', 'owner'])
  }
})

test('a double click makes one team, and a name must show', async () => {
  const { stranger } = await scene()
  await Promise.all(
    ['Twice', 'Twice', '\u200b'].map((name) => stranger.post('account/teams', { name })),
  )
  expect((await stranger.user()).teams).toMatchObject([{ name: 'Twice' }])
})

test('an address at a domain that only looks alike has no invitation', async () => {
  const { team } = await scene()
  await teams.invite(team, 'boss@strasse.example')
  const alike = await portal.logon('alike', { email: 'boss@straße.example' })
  expect(await teams.invitationsTo(await alike.user())).toEqual([])
})

test("an administrator's invitation lapses when they are one no more", async () => {
  const { change } = await scene()
  await portal.logon('keeper', { groups: ['admin'] })
  const leaver = await portal.logon('leaver', { groups: ['admin'] })
  await change(leaver, { email: 'leaver@example.org', role: 'owner' })
  expect(await teams.invitationsTo(await leaver.user())).toHaveLength(1)
  await accounts.groups.leave('admin', await leaver.user())
  expect(await teams.invitationsTo(await leaver.user())).toEqual([])
})

test('an invitation lapses with its inviter, its time, or a veto', async () => {
  for (const end of [
    (team, user) => teams.leave(team, user),
    (team, user) => teams.setRole(team, user, 'member'),
    (_, user) => accounts.suspend(user),
    (_, user) => accounts.delete(user),
  ]) {
    const { team, stranger, person, change } = await scene()
    const inviter = await person('inviter', 'owner')
    await change(inviter, { email: stranger.account.email, role: 'owner' })
    const [{ id }] = await teams.invitationsTo(stranger.account)
    expect((await end(team, inviter.account)).ok).toBe(true)
    expect((await teams.accept(id, stranger.account)).errors).toEqual({
      form: ['This invitation is no longer open.'],
    })
  }
  const { team } = await scene()
  const vetoed = await (await portal.logon('vetoed')).user()
  await teams.invite(team, vetoed.email)
  const [{ id }] = await teams.invitationsTo(vetoed)
  expect((await teams.accept(id, vetoed)).errors).toEqual({ form: ['No seat is left.'] })
  expect(await teams.invitationsTo(vetoed)).toHaveLength(1)
  portal.advance(8 * 24 * 3600)
  expect(await teams.invitationsTo(vetoed)).toEqual([])
})

test('inviting tells nothing about accounts, is throttled, and opens no account', async () => {
  const site = await openSite({ config: { teams: true, registration: { mode: 'invite' } } })
  const { owner, stranger, change } = await scene(site)
  const answerTo = async (email) => {
    const { status, messages } = await change(owner, { email })
    return JSON.stringify([status, messages, (await site.mail(email))[0].text]).replaceAll(
      email,
      '',
    )
  }
  expect(await answerTo(stranger.account.email)).toBe(await answerTo('nobody@example.org'))
  const values = {
    username: 'nobody',
    email: 'nobody@example.org',
    password: PASSWORD,
    password_confirm: PASSWORD,
  }
  await site.client().post('register', values)
  expect(await site.accounts.find('nobody')).toBeUndefined()

  const statuses = []
  for (let at = 0; at < 19; at++)
    statuses.push((await change(owner, { email: `n${at}@example.org` })).status)
  expect(statuses.slice(-2)).toEqual([200, 429])
})

test('while they are off, there is no page and no query for them', async () => {
  const site = await openSite()
  const ada = await site.logon('ada', { groups: ['admin'] })
  await site.db.execute(
    sql`drop table portico.team_invitations, portico.team_members, portico.teams`,
  )
  for (const action of ['account/teams', 'admin/teams'])
    expect((await ada.open(action)).status).toBe(404)
  expect((await ada.open('admin/users/edit', { id: 1 })).text).not.toContain('Teams')
  expect((await ada.user()).teams).toEqual([])
  expect(() => site.accounts.teams.list()).toThrow('Teams are off')
})

test('an owner can hand over, step down and leave in one request', async () => {
  const site = await openSite({
    config: { teams: true },
    files: {
      'controls/handover.ts': control(`
        const { teams } = this.accounts
        const [team] = this.user.teams
        await teams.setRole(team, await this.accounts.find(this.input.get('to')), 'owner')
        await teams.setRole(team, this.user, 'member')
        await teams.leave(team, this.user)
        this.redirect('home')`),
    },
  })
  const { team, owner, member } = await scene(site)
  await owner.post('handover', { to: member.account.username })
  expect(await site.accounts.teams.members(team)).toMatchObject([
    { user: { id: member.account.id }, role: 'owner' },
  ])
})

test('a team is not made if its hook forgot to await a write that fails', async () => {
  const Notes = model(
    pgTable('notes', { id: serial('id').primaryKey(), name: text('name').notNull() }),
    { fields: { name: {} } },
  )
  const teamCreate = (event) => void Notes.for(event).unrestricted().create({ name: '' })
  const site = await openSite({ config: { teams: true, hooks: { teamCreate } } })
  await expect(site.accounts.teams.create('Acme')).rejects.toThrow('required')
  expect(await site.accounts.teams.count()).toBe(0)
})
