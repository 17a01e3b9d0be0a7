import { testPortal } from 'portico/testing'
import { afterAll, expect, test } from 'vitest'
import seed from '../db/seed.ts'

const portal = await testPortal()
afterAll(portal.close)
await seed(portal)
const sam = await portal.logon('sam')
const mara = await portal.logon('mara')
const titles = async (who: typeof sam, query = {}) =>
  (await who.open('tickets', query)).texts('tbody .first')

test("members see their company's tickets, and staff see all", async () => {
  expect(await titles(mara)).toEqual(['Wrong invoice for Acme'])
  expect(await titles(sam)).toEqual(['Wrong invoice for Globex', 'Wrong invoice for Acme'])
  expect(await titles(sam, { q: 'globex' })).toEqual(['Wrong invoice for Globex'])
  expect((await mara.open('/tickets/2')).status).toBe(404)
  expect((await sam.open('/tickets/2')).text).toContain('£120.00')
  expect((await mara.open('tickets/export')).body).not.toContain('Globex')
})

test('an owner invites a colleague, who then sees them too', async () => {
  const team = await (await mara.open('account/teams')).click('Acme')
  await team.submit('Send invitation', { Email: 'noor@example.org' })
  const noor = await portal.logon('noor')
  const [mail] = await portal.mail('noor@example.org')
  await (await noor.open(mail?.link)).submit('Join')
  expect(await titles(noor)).toEqual(['Wrong invoice for Acme'])
})

test('a member opens a ticket with a file, and only staff assign it', async () => {
  const form = await (await mara.open('tickets')).click('New ticket')
  expect(form.text).not.toContain('Assignee')
  const Attachments = new File(['paper jam'], 'log.txt')
  const page = await form.submit('Save', { Title: 'Printer', Description: 'Jams.', Attachments })
  expect((await page.click('log.txt')).body).toBe('paper jam')
  expect((await mara.post('tickets/edit', { assigneeId: 1 }, { id: 3 })).status).toBe(422)

  const edit = await (await sam.open('/tickets/3')).click('Edit')
  const assigned = await edit.submit('Save', { Assignee: 'sam', Due: '2020-01-31T09:00' })
  expect(assigned.text).toContain('Assignee: sam')
})

test('the assignee gets a mail for each comment', async () => {
  await (await mara.open('/tickets/3')).submit('Add comment', { Comment: 'Any news?' })
  expect((await portal.mail('sam@example.org')).at(-1)).toMatchObject({
    subject: 'New comment on "Printer"',
    link: expect.stringMatching(/\/tickets\/3$/),
  })
})

test('each night the assignee is reminded of overdue tickets, until they are closed', async () => {
  const afterNight = async () => {
    portal.advance(24 * 3600)
    await portal.runJobs()
    return (await portal.mail('sam@example.org')).filter(({ subject }) => /Overdue/.test(subject))
  }
  expect(await afterNight()).toMatchObject([{ text: expect.stringContaining('Printer, due') }])
  await (await (await portal.logon('mara')).open('/tickets/3')).submit('Close')
  expect(await afterNight()).toHaveLength(1)
})

test('staff edit companies and categories, and members do not', async () => {
  const [staff, member] = [await portal.logon('sam'), await portal.logon('mara')]
  const acme = await (await staff.open('companies')).click('Acme')
  expect((await (await acme.click('Edit')).submit('Save', { Plan: 'Premium' })).text).toContain(
    'Premium',
  )
  expect((await staff.post('categories/edit', { name: 'Hardware' })).text).toContain('Saved.')
  for (const action of ['companies', 'categories/edit'])
    expect((await member.open(action)).status).toBe(403)
})

test('an assignee who has left the staff gets no more comments', async () => {
  await portal.accounts.groups.leave('staff', await (await portal.logon('sam')).user())
  await (await (await portal.logon('mara')).open('/tickets/3')).submit('Add comment', {
    Comment: 'Private',
  })
  expect(JSON.stringify(await portal.mail('sam@example.org'))).not.toContain('Private')
})

test('the help page is public', async () => {
  expect((await portal.client().open('/help/getting-started')).texts('h1')).toEqual([
    'Getting started',
  ])
  expect((await portal.client().open('/help/other')).status).toBe(404)
})
