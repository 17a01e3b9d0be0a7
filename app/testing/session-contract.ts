import assert from 'node:assert/strict'
import type { SessionRecord, SessionStore } from '../accounts/sessions/store.ts'
import { addSeconds, HOUR } from '../shared/clock.ts'
import { randomToken } from '../shared/secrets/tokens.ts'

/**
 * Throws unless the store does what Portico relies on. It deletes every member's session in it.
 *
 * @example
 * test('my store', () => checkSessionStore(new MyStore()))
 */
export async function checkSessionStore(
  store: SessionStore,
  [one, other]: [number, number] = [1, 2],
): Promise<void> {
  const now = new Date()
  const add = async (userId: number | null): Promise<SessionRecord> => {
    const times = {
      confirmedAt: null,
      createdAt: now,
      lastSeenAt: now,
      expiresAt: addSeconds(now, HOUR),
    }
    const record = {
      ...times,
      digest: randomToken(),
      userId,
      data: { list: ['é', 1], old: true },
      remember: false,
      address: '192.0.2.1',
      userAgent: 'Test',
    }
    return { ...record, id: await store.insert(record) }
  }
  const found = async ({
    digest,
  }: Pick<SessionRecord, 'digest'>): Promise<SessionRecord | undefined> => {
    const record = await store.find(digest)
    return record && { ...record }
  }
  await store.delete({})
  const [first, second, third, foreign, visitor] = await Promise.all([
    add(one),
    add(one),
    add(one),
    add(other),
    add(null),
  ])

  assert.equal(
    new Set([first, second, third, foreign, visitor].map(({ id }) => id)).size,
    5,
    'Ids are unique',
  )
  assert.deepEqual(await found(first), first, 'A record comes back as it was stored')
  assert.deepEqual(
    (await store.listOf(other)).map(({ id }) => id),
    [foreign.id],
    "A list has only its user's records",
  )

  await Promise.all([
    store.changeData(first.id, { a: 1 }, ['old']),
    store.changeData(first.id, { b: null }, []),
  ])
  const data = { list: ['é', 1], a: 1, b: null }
  assert.deepEqual((await found(first))?.data, data, 'Changes side by side are both kept')
  const changes = { digest: randomToken(), confirmedAt: now }
  assert.equal(
    await store.update(first.id, changes),
    true,
    'An update reports that it found the record',
  )
  assert.equal(await found(first), undefined, 'An old digest stops working')
  assert.deepEqual(await found(changes), { ...first, ...changes, data }, 'An update keeps the rest')

  assert.equal(
    await store.delete({ id: second.id, userId: other }),
    0,
    'A filter needs all its parts',
  )
  assert.equal(await store.delete({ id: second.id }), 1, 'One record can be deleted')
  assert.equal(
    await store.update(second.id, { lastSeenAt: now }),
    false,
    'A deleted record is not found',
  )
  await store.changeData(second.id, { late: true }, [])
  assert.equal(await found(second), undefined, 'A late change revives nothing')
  assert.equal(
    await store.delete({ userId: one, exceptId: third.id }),
    1,
    'One record can be spared',
  )
  assert.equal(await store.delete({}), 2, "An empty filter means every member's")
  assert.equal(await store.delete({ id: visitor.id }), 1, "A visitor's record goes only by its id")
}
