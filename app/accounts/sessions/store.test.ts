import { checkSessionStore } from 'portico/testing'
import { expect, test } from 'vitest'
import { changePassword, isLoggedOn, register, tryToLogOn } from '../../../test/support/people.ts'
import { openSite } from '../../../test/support/sites.ts'
import { databaseSessionStore } from './store.ts'

function memoryStore() {
  return {
    records: [],
    lastId: 0,
    async insert(record) {
      this.records.push({ ...record, id: ++this.lastId })
      return this.lastId
    },
    async find(digest) {
      return structuredClone(this.records.find((each) => each.digest === digest))
    },
    async listOf(userId) {
      return this.records.filter((each) => each.userId === userId)
    },
    async update(id, changes) {
      const record = this.records.find((each) => each.id === id)
      return Boolean(record && Object.assign(record, changes))
    },
    async changeData(id, set, removed) {
      const record = this.records.find((each) => each.id === id)
      if (record)
        record.data = Object.fromEntries(
          Object.entries({ ...record.data, ...set }).filter(([key]) => !removed.includes(key)),
        )
    },
    async delete({ id, userId, exceptId }) {
      const gone = this.records.filter(
        (each) =>
          (id ? each.id === id : each.userId) &&
          (!userId || each.userId === userId) &&
          each.id !== exceptId,
      )
      this.records = this.records.filter((each) => !gone.includes(each))
      return gone.length
    },
  }
}

const store = memoryStore()
const portal = await openSite({ config: { sessions: { store } } })

test('the contract passes sound stores, and fails one that ignores a filter', async () => {
  const ids = []
  for (const username of ['one', 'two'])
    ids.push((await portal.accounts.create({ username })).user.id)
  await checkSessionStore(databaseSessionStore(portal.db), ids)
  await checkSessionStore(memoryStore())
  const careless = {
    ...memoryStore(),
    async listOf() {
      return this.records
    },
  }
  await expect(checkSessionStore(careless)).rejects.toThrow("only its user's")
})

test("a site's own store keeps its sessions, which end in the usual ways", async () => {
  const { client, username } = await register(portal)
  const other = await tryToLogOn(portal, username)
  expect(store.records).toHaveLength(2)
  await changePassword(client)
  expect([await isLoggedOn(client), await isLoggedOn(other.client)]).toEqual([true, false])
  await portal.accounts.delete(await client.user())
  expect(await isLoggedOn(client)).toBe(false)
})
