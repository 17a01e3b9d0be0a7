import { expect, test } from 'vitest'
import { control, openSite, script } from '../../../test/support/sites.ts'

const query = (text) => `await this.db.execute(sql\`${text}\`)`
const portal = await openSite({
  files: {
    'db/migrations/1.sql': `create table boats (id int primary key); create table trips (boat int references boats);
      create table plans (boat int references boats deferrable initially deferred);
      insert into boats values (1); insert into trips values (1)`,
    'actions/boat.ts': script(query(`select from boats where id = \${this.input.get('id') || 1}`)),
    'controls/boat.ts': control(
      `if (this.input.get('at')) ${query(`select \${this.input.get('at')}::timestamp`)}
       else if (this.input.get('trip')) ${query('insert into trips values (2)')}
       else if (this.input.get('plan')) await this.db.transaction(async () => { ${query('insert into plans values (2)')} })
       else if (this.input.get('with')) ${query('with gone as (delete from boats returning id) select from gone')}
       else ${query('delete from boats')}`,
    ),
  },
})
const member = await portal.logon('mara')

test.each([
  [{}, 'This cannot be deleted while other records refer to it.'],
  [{ with: 1 }, 'This cannot be deleted while other records refer to it.'],
  [
    { at: '0000-01-01T00:00' },
    'This could not be saved. A value is too long, too large or not valid.',
  ],
])('a form of %j that the database turns down is shown again', async (form, message) => {
  expect(await member.post('boat', form)).toMatchObject({ status: 422, messages: [message] })
})

test("such a query is a 400, and the site's own mistake is still a 500", async () => {
  expect((await member.open('boat', { id: '99999999999' })).status).toBe(400)
  expect((await member.post('boat', { trip: 1 })).status).toBe(500)
  expect((await member.post('boat', { plan: 1 })).status).toBe(500)
})
