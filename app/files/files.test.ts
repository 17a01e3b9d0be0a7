import { randomBytes } from 'node:crypto'
import { sql } from 'drizzle-orm'
import { Files } from 'portico'
import { beforeEach, expect, test } from 'vitest'
import { sweepOrphans } from '../../dist/app/models/orphans.js'
import { openDesk } from '../../test/support/desk.ts'
import { control, script } from '../../test/support/sites.ts'

const { portal, mara, tom, sam, Tickets, Comments, hooks, add, stored, empty } = await openDesk({
  files: {
    'controls/keep.ts': control(
      "this.json(await portico.Files.for(this).store(this.input.file('file'), { owner: this.user }))",
    ),
    'actions/keep.ts': script("await portico.Files.for(this).send(this.input.get('id'))"),
  },
})
const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==',
  'base64',
)
const note = (name = 'note.txt') => new File(['Some words'], name)
const names = async () => (await stored('portico.files')).map(({ name }) => name).sort()
const address = (id, { id: file }) => `/?action=tickets/file&id=${id}&file=${file}`
const sweep = () => sweepOrphans(portal.db, new AbortController().signal)
beforeEach(empty)

test("a download follows its row's rule each time", async () => {
  const {
    id,
    attachments: [file],
  } = await add(mara, { title: 'Hers', attachments: [note()] })
  const his = await add(tom, { title: 'His' })
  const status = async (who, rowId = id) => (await who.fetch(address(rowId, file))).status
  expect([
    await status(mara),
    await status(sam),
    await status(tom),
    await status(tom, his.id),
  ]).toEqual([200, 200, 404, 404])
  expect((await portal.client().open(address(id, file))).action).toBe('logon')
  await Tickets.for(portal)
    .unrestricted()
    .update(id, { ownerId: (await tom.user()).id })
  expect([await status(mara), await status(tom)]).toEqual([404, 200])
})

test('a file of several chunks comes back whole, or in the range that is asked for', async () => {
  const bytes = randomBytes(590_000)
  const {
    id,
    attachments: [file],
  } = await add(mara, { title: 'x', attachments: [new File([bytes], 'a.bin')] })
  const get = async (range) => {
    const response = await mara.fetch(address(id, file), { headers: range ? { range } : {} })
    return [response.status, Buffer.from(await response.arrayBuffer()).toString('base64')]
  }
  expect(await get()).toEqual([200, bytes.toString('base64')])
  expect(await get('bytes=262140-262150')).toEqual([
    206,
    bytes.toString('base64', 262_140, 262_151),
  ])
  expect(await get('bytes=-5')).toEqual([206, bytes.subarray(-5).toString('base64')])
  expect((await get('bytes=600000-'))[0]).toBe(416)
})

test('a name or a claimed type decides nothing, and no file is served as a page', async () => {
  const svg = '<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>'
  const liar = new File([svg], 'a.png', { type: 'image/png' })
  expect((await mara.post('tickets/edit', { title: 'x', photo: liar })).errors).toEqual({
    photo: ['"a.png" is not of a kind that is taken here: pictures.'],
  })
  const attachments = [
    new File([svg], 'a.svg', { type: 'image/svg+xml' }),
    new File(['<html>'], 'a.html', { type: 'text/html' }),
  ]
  const row = await add(mara, { title: 'x', attachments, photo: new File([PNG], 'photo.txt') })
  expect(row.photo.type).toBe('image/png')
  for (const file of row.attachments) {
    const { headers } = await mara.fetch(address(row.id, file))
    expect([
      headers.get('content-type'),
      headers.get('content-disposition'),
      headers.get('x-content-type-options'),
    ]).toEqual([
      expect.stringMatching(/^text\/plain/),
      expect.stringMatching(/^attachment/),
      'nosniff',
    ])
  }
})

test('each field has its limits', async () => {
  const errors = async (attachments) =>
    (await mara.post('tickets/edit', { title: 'x', attachments })).errors.attachments
  expect(await errors(new File([randomBytes(600_001)], 'big'))).toEqual(['"big" is over 586 kB.'])
  expect(await errors([note('a'), note('b'), note('c')])).toEqual(['Attach at most 2 files.'])
  expect(await stored()).toEqual([])
})

test('an upload outlasts a refusal, for its uploader alone, and for a day', async () => {
  const refused = await (await mara.open('tickets/edit')).submit('Save', { attachments: note() })
  const [{ id }] = await stored('portico.files')
  const stolen = await tom.post('tickets/edit', { title: 'His', 'attachments.keep': id })
  expect(stolen.errors).toEqual({ attachments: ['A file is no longer there. Choose it again.'] })
  const page = await refused.submit('Save', { title: 'Hers' })
  expect((await page.click('note.txt')).body).toBe('Some words')

  await mara.post('tickets/edit', { attachments: note('unused.txt') })
  expect(
    (await stored('portico.files')).filter((file) => file.expires_at).map(({ name }) => name),
  ).toEqual(['unused.txt'])
})

test('of two who replace one file, the second is told, and a hook can add one', async () => {
  hooks.beforeSave = ({ values, before }) =>
    before || Object.assign(values, { attachments: [note('hook')] })
  const { id } = await add(mara, { title: 'x' })
  const [hers, his] = await Promise.all([mara, sam].map((who) => who.open('tickets/edit', { id })))
  await hers.submit('Save', { photo: new File([PNG], 'hers') })
  const refused = await his.submit('Save', { photo: new File([PNG], 'his') })
  expect(refused.errors.photo).toEqual([expect.stringContaining('changed to "hers"')])
  await refused.submit('Save')
  expect(await names()).toEqual(['his', 'hook'])
})

test('a file goes when its row lets go of it, and not when that is rolled back', async () => {
  hooks.afterCreate = () => Promise.reject(new Error('Half-way'))
  await expect(add(mara, { title: 'x', attachments: [note()] })).rejects.toThrow('Half-way')
  expect(await names()).toEqual([])
  delete hooks.afterCreate

  const {
    id,
    attachments: [first],
  } = await add(mara, { title: 'x', attachments: [note('a'), note('b')] })
  await (await mara.open('tickets/edit', { id })).submit('Save', { 'attachments.remove': first.id })
  expect(await names()).toEqual(['b'])
  const deleting = portal.db.transaction(async () => {
    await Tickets.for(portal).unrestricted().delete(id)
    throw new Error('Half-way')
  })
  await expect(deleting).rejects.toThrow('Half-way')
  expect(await names()).toEqual(['b'])
  await mara.post('tickets/delete', {}, { id })
  expect([await names(), await portal.db.execute(sql`select from portico.file_chunks`)]).toEqual([
    [],
    [],
  ])
})

test("the clean-up takes the files and history of rows that went with their owner, and no others'", async () => {
  const leaver = await portal.logon('leaver')
  const { id } = await add(leaver, { title: 'x', attachments: [note('own')] })
  await add(sam, { ticketId: id, body: 'x', file: note('child') }, Comments)
  await add(mara, { title: 'y', attachments: [note('kept')] })
  await portal.accounts.delete(await leaver.user())
  await sweep()
  expect([await names(), (await stored('portico.row_changes')).length]).toEqual([['kept'], 1])
})

test("an action of one's own stores and sends a file", async () => {
  const { id } = JSON.parse((await mara.post('keep', { file: note() })).body)
  await sweep()
  expect((await mara.open('keep', { id })).body).toBe('Some words')
  expect(await Files.for(portal).delete(id)).toBe(true)
  expect((await mara.open('keep', { id })).status).toBe(404)
})
