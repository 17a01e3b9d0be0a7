import { setTimeout as sleep } from 'node:timers/promises'
import { sql } from 'drizzle-orm'
import fc from 'fast-check'
import { beforeEach, describe, expect, test } from 'vitest'
import { PASSWORD } from '../test/support/people.ts'
import { control, openSite, PUBLIC, script } from '../test/support/sites.ts'

const TABLES = `
  create table marks (name text primary key);
  create table late (id int unique deferrable initially deferred);
  create table lockers (keeper int references portico.users deferrable initially deferred);
  create table rotas (crew text collate "C" references portico.groups);`
const insert = (name) => `await this.db.execute(sql\`insert into marks values ('${name}')\`)`
const pause = (ms) => `await new Promise((resolve) => setTimeout(resolve, ${ms}))`
const files = { 'db/migrations/1.sql': TABLES }
const portal = await openSite({
  config: {
    hooks: {
      register: async ({ accounts, user }) => {
        if (user.username.startsWith('rower')) await accounts.groups.join('crew', user)
      },
    },
    throttles: { guesses: { limit: 2, seconds: 60 } },
  },
  files: {
    ...files,
    'controls/guess.ts': control(
      `await this.db.transaction(async () => {
        if (!(await this.accounts.authenticate('guessed', this.input.get('password')))) this.reject('No.')
      })`,
      PUBLIC,
    ),
  },
})
const { db, accounts } = portal
const mark = (name, handle = db) => handle.execute(sql`insert into marks values (${name})`)
const marked = async (on = db) =>
  (await on.execute(sql`select name from marks order by 1`)).map(({ name }) => name)
const codeOf = (promise) =>
  promise.then(
    () => 'ok',
    (error) => error.cause?.code ?? error.message,
  )
beforeEach(async () => void (await db.execute(sql`delete from marks`)))

describe('any mix of nested, parallel, failing and unawaited steps', () => {
  const { step } = fc.letrec((tie) => ({
    steps: fc.array(tie('step'), { maxLength: 4 }),
    step: fc.oneof(
      { maxDepth: 4, depthSize: 'medium' },
      { weight: 6, arbitrary: fc.record({ kind: fc.constant('write'), handle: fc.nat(3) }) },
      fc.record({ kind: fc.constantFrom('throw', 'swallow', 'pause', 'pause', 'break commit') }),
      {
        weight: 6,
        arbitrary: fc.record({
          kind: fc.constantFrom('nest', 'nest', 'parallel', 'unawaited'),
          handle: fc.nat(3),
          isCaught: fc.boolean(),
          steps: tie('steps'),
        }),
      },
    ),
  }))

  /** Runs the steps, and notes of each write whether it, and each transaction around it, reported success. */
  async function play(steps) {
    const writes = []
    const strays = []
    const run = async ({ kind, handle, steps, isCaught }, around, handles) => {
      const on = handles.at(-1 - (handle % handles.length))
      if (kind === 'throw') throw new Error('thrown')
      if (kind === 'pause') return sleep(1)
      if (kind === 'swallow') return db.execute(sql`select 1 / 0`).catch(() => {})
      if (kind === 'break commit') return db.execute(sql`insert into late values (1), (1)`)
      if (kind === 'write') {
        const own = { isDone: false }
        writes.push([...around, own])
        await mark(String(writes.length - 1), on)
        own.isDone = true
      }
      if (kind === 'unawaited') strays.push(inOrder(steps, around, handles).catch(() => {}))
      if (kind === 'parallel') {
        const all = steps.map((each) => run(each, around, handles))
        strays.push(Promise.allSettled(all))
        await (isCaught ? Promise.allSettled(all) : Promise.all(all))
      }
      if (kind === 'nest') {
        const own = { isDone: false }
        const nested = on.transaction((tx) => {
          const body = inOrder(steps, [...around, own], [...handles, tx])
          strays.push(body.catch(() => {}))
          return body
        })
        const ended = nested.then(() => Object.assign(own, { isDone: true }))
        await (isCaught ? ended.catch(() => {}) : ended)
      }
    }
    const inOrder = async (steps, around, handles) => {
      for (const each of steps) await run(each, around, handles)
    }
    await run({ kind: 'nest', handle: 0, isCaught: true, steps }, [], [db])
    while (strays.length > 0) await strays.pop()
    return writes
  }

  test('stores exactly the writes that reported success, in transactions that all did', async () => {
    const seen = { kept: 0, undone: 0 }
    const property = fc.asyncProperty(
      fc.array(step, { minLength: 1, maxLength: 5 }),
      async (steps) => {
        await db.execute(sql`delete from marks`)
        const writes = await play(steps)
        const kept = writes.flatMap((all, index) =>
          all.every(({ isDone }) => isDone) ? `${index}` : [],
        )
        expect((await marked()).sort()).toEqual(kept.sort())
        seen.kept += kept.length
        seen.undone += writes.length - kept.length
      },
    )
    const seed = Number(process.env.FUZZ_SEED ?? 1)
    await fc.assert(property, { seed, numRuns: 150 * Number(process.env.FUZZ_FACTOR ?? 1) })
    expect(Math.min(seen.kept, seen.undone)).toBeGreaterThan(50)
  })
})

test('writes beside a refused account change are kept', async () => {
  await db.transaction(() =>
    Promise.all([accounts.groups.create('admin'), mark('a'), mark('b'), mark('c')]),
  )
  expect(await marked()).toEqual(['a', 'b', 'c'])
})

test.each([0, 6, 7, 8, 9])(
  'a suspension that is not awaited, with %i statements after it, is whole',
  async (count) => {
    const { user } = await accounts.create({ username: `hasty${count}` })
    await db.transaction(async () => {
      void accounts.suspend(user)
      for (let index = 0; index < count; index++) await mark(`${index}`)
    })
    expect((await accounts.find(user.id)).status).toBe('suspended')
    expect(await portal.audit.count({ event: 'account.suspend', subjectId: user.id })).toBe(1)
    expect(await marked()).toHaveLength(count)
  },
)

test('a failed statement that is caught, or not awaited, still fails the transaction', async () => {
  const work = async () => {
    await mark('a')
    mark('a').catch(() => {})
  }
  expect([await codeOf(db.transaction(work)), await marked()]).toEqual(['23505', []])
})

// A server's driver fails the transaction all the same, and says so.
test.runIf(!process.env.TEST_DATABASE_URL)(
  'a savepoint that the site manages itself undoes a failure',
  async () => {
    await db.transaction(async () => {
      await mark('kept')
      await db.execute('savepoint mine')
      await mark('kept').catch(() => db.execute('rollback to savepoint mine'))
    })
    expect(await marked()).toEqual(['kept'])
  },
)

test('a commit that ends after the time is up is reported as the success that it is', async () => {
  const site = await openSite({
    config: { limits: { actionSeconds: 1 } },
    files: {
      'db/migrations/1.sql': `${TABLES}
        create function dawdle() returns trigger language plpgsql as $$ begin perform pg_sleep(1.3); return null; end $$;
        create constraint trigger slow after insert on marks initially deferred for each row execute function dawdle();`,
      'controls/slow.ts': control(
        `await this.db.transaction(async () => { ${insert('slow')} }); await this.db.execute('select 1')`,
        PUBLIC,
      ),
    },
  })
  expect([(await site.client().post('slow')).status, await marked(site.db)]).toEqual([
    204,
    ['slow'],
  ])
})

test('a write that comes long after a rollback is refused', async () => {
  let late = Promise.resolve('')
  await db
    .transaction(async (tx) => {
      late = codeOf(sleep(1200).then(() => mark('late')))
      tx.rollback()
    })
    .catch(() => {})
  expect([await late, await marked()]).toEqual(['25P01', []])
})

test.each(['commit', '/* now */ END', 'rollback', 'begin'])(
  '"%s" by hand is refused',
  async (statement) => {
    const work = async () => [await mark('a'), await db.execute(statement)]
    expect([await codeOf(db.transaction(work)), await marked()]).toEqual(['UNSAFE_TRANSACTION', []])
  },
)

test('what an action has open or writes once its time is up is not stored, and what it leaves running is', async () => {
  const site = await openSite({
    config: { limits: { actionSeconds: 0.6 } },
    files: {
      ...files,
      'actions/open.ts': script(
        `${pause(400)}; await this.db.transaction(async () => { ${insert('open')}; ${pause(400)} })`,
        PUBLIC,
      ),
      'actions/late.ts': script(`${pause(700)}; ${insert('late')}`, PUBLIC),
      'actions/leaves.ts': script(
        `void (async () => { ${pause(900)}; ${insert('left')} })()`,
        PUBLIC,
      ),
    },
  })
  const pages = await Promise.all(['open', 'late'].map((name) => site.client().open(name)))
  expect(pages.map(({ status }) => status)).toEqual([503, 503])
  await site.client().fetch('leaves')
  await expect.poll(() => marked(site.db)).toEqual(['left'])
})

test('accounts that are made at once, with a hook that joins a group, are all made', async () => {
  await accounts.groups.create('crew')
  const made = await Promise.all(
    [['crew'], [], ['new', 'crew', 'other'], [], ['other', 'new'], ['crew']].map((groups, index) =>
      accounts.create({ username: `rower${index}`, groups }),
    ),
  )
  expect(made.map(({ user }) => user?.groups.includes('crew'))).toEqual(Array(6).fill(true))
})

test('a user or a group that other rows refer to is kept, with a message, under a deferred key too', async () => {
  const admin = await portal.logon('keeper', { groups: ['admin', 'held'] })
  const { user } = await accounts.create({ username: 'tenant' })
  await db.execute(sql`insert into lockers values (${user.id})`)
  await db.execute(sql`insert into rotas values ('held')`)
  const pages = [
    await admin.post('admin/users/delete', {}, { id: user.id }),
    await admin.post('admin/groups/delete', {}, { name: 'held' }),
  ]
  expect(pages.map(({ status, messages }) => [status, ...messages])).toEqual([
    [422, 'This account cannot be deleted while other records refer to it.'],
    [422, 'This cannot be deleted while other records refer to it.'],
  ])
  expect(await portal.audit.count({ event: 'account.delete' })).toBe(0)
})

test("a wrong password counts although the site's transaction around it is rolled back", async () => {
  await accounts.create({ username: 'guessed', password: PASSWORD })
  const statuses = []
  for (const password of ['one', 'two', PASSWORD]) {
    statuses.push((await portal.client().post('guess', { password })).status)
    await sleep(100)
  }
  expect(statuses).toEqual([422, 422, 429])
})
