import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { repository, writeSite } from '../support/sites.ts'

const CONFIG = `
import { defineConfig, defineFields } from 'portico'
const fields = defineFields({
  city: { label: 'City', validate: (city) => (city.length > 9 ? 'Long.' : undefined) },
  side: { label: 'Side', type: 'select', options: ['bow', 'stroke'] },
  size: { label: 'Size', type: 'select', options: { s: 'Small' } },
  height: { label: 'Height', type: 'number', validate: (height) => height.toFixed() },
  news: { label: 'News', type: 'checkbox' },
})
const site = { fee: 45 }
export default defineConfig({ fields, site })
declare module 'portico' {
  interface Site { fields: typeof fields; config: typeof site; session: { basket: number[] }; schema: typeof import('../db/schema.ts') }
}
// @ts-expect-error
defineConfig({ site: { fee: 'free' } })
// @ts-expect-error
defineConfig({ sessions: { idle: 1 } })
// @ts-expect-error
defineFields({ size: { label: 'Size', type: 'select' } })`

const SCHEMA = `
import { relations } from 'drizzle-orm'
import { integer, pgTable } from 'drizzle-orm/pg-core'
import { users } from 'portico'
export const boats = pgTable('boats', { id: integer().primaryKey(), keeperId: integer().notNull() })
export const ofBoats = relations(boats, ({ one }) => ({ keeper: one(users, { fields: [boats.keeperId], references: [users.id] }) }))`

const ACTION = `
import { Control } from 'portico'
import { expectTypeOf } from 'vitest'
import { z } from 'zod'
export default class extends Control {
  static layout = false
  static methods = ['GET', 'POST']
  async launch() {
    expectTypeOf(this.user.fields).toEqualTypeOf<{
      readonly city: string | null
      readonly side: 'bow' | 'stroke' | null
      readonly size: 's' | null
      readonly height: number | null
      readonly news: boolean
    }>()
    expectTypeOf(this.config.site.fee).toEqualTypeOf<number>()
    expectTypeOf(this.session.get('basket')).toEqualTypeOf<number[] | undefined>()
    expectTypeOf(await this.validate(z.object({ n: z.coerce.number() }))).toEqualTypeOf<{ n: number }>()
    const boats = await this.db.transaction((tx) => tx.query.boats.findMany({ columns: { id: true }, with: { keeper: { columns: { email: true } } } }))
    expectTypeOf(boats).toEqualTypeOf<{ id: number; keeper: { email: string | null } }[]>()
    // @ts-expect-error
    this.db.query.boats.findMany({ with: { owner: true } })
    this.session.delete('portico.proof')
    // @ts-expect-error
    this.session.set('basket', 'full')
    // @ts-expect-error
    this.session.get('bucket')
    // @ts-expect-error
    this.config.site.fee = 0
  }
}`

const MODELS = `
import { integer, jsonb, numeric, pgTable, text } from 'drizzle-orm/pg-core'
import { group, model, pages, Script, type StoredFile } from 'portico'
import { expectTypeOf } from 'vitest'
const bills = pgTable('bills', {
  id: integer('id').primaryKey().generatedByDefaultAsIdentity(),
  title: text('title').notNull(),
  state: text('state', { enum: ['open', 'paid'] }).notNull(),
  amount: numeric('amount'),
  scan: jsonb('scan').$type<StoredFile>(),
  note: text('note'),
})
const Bills = model(bills, {
  fields: { title: { validate: (title) => void expectTypeOf(title).toEqualTypeOf<string>() }, state: {}, amount: { read: group('staff') } },
  hooks: { afterCreate: ({ row }) => expectTypeOf(row.note).toEqualTypeOf<string | null>() },
})
// @ts-expect-error
model(bills, { fields: { title: {}, titel: {} } })
// @ts-expect-error
pages(Bills, { columns: ['note'] })
export class Own extends Script {
  async launch() {
    const rows = Bills.for(this)
    expectTypeOf(await rows.find('1')).toEqualTypeOf<{ id: number; title: string; state: 'open' | 'paid'; amount?: string | null }>()
    await rows.create({ title: 'x', scan: new File([], 'x') })
    // @ts-expect-error
    await rows.update(1, { state: 'lost' })
    // @ts-expect-error
    await rows.list({ sort: '-note' })
  }
}`

const JOBS = `
import { Job } from 'portico'
import { expectTypeOf } from 'vitest'
import { z } from 'zod'
class Plain extends Job { launch() {} }
export default class Invoice extends Job.withInput(z.object({ id: z.number(), copies: z.number().default(1) })) {
  async launch() {
    expectTypeOf(this.input).toEqualTypeOf<{ id: number; copies: number }>()
    await Invoice.enqueue(this, { id: 1 }, { key: 1 })
    await Plain.enqueue(this)
    // @ts-expect-error
    await Invoice.enqueue(this, { id: 'one' })
    // @ts-expect-error
    await Invoice.enqueue(this)
    // @ts-expect-error
    await Plain.enqueue(this, { id: 1 })
  }
}`

// Types that have been widened or rewritten since a release, as a site of that release uses them.
const RELEASED = `
import { type Accounts, all, any, type Config, type Gate, group, members } from 'portico'
import { expectTypeOf } from 'vitest'
expectTypeOf(all(members, any(group('staff'), ({ user }) => user.emailVerified))).toEqualTypeOf<Gate>()
expectTypeOf<ReturnType<typeof all | typeof any>>().toEqualTypeOf<Gate>()
expectTypeOf<Parameters<typeof all | typeof any>>().toEqualTypeOf<Gate[]>()
export const load = (accounts: Accounts, bytes: Uint8Array) => accounts.import(bytes, { from: 'htpasswd' })
const except: readonly string[] = ['help']
const conditions: readonly NonNullable<Config['conditions']>[number][] = [
  { isMet: members, refuse: 'No.' },
  { isMet: ({ user }) => user.emailVerified, divert: 'terms', message: 'First this.', except },
]
export const configs: Config[] = [{ conditions, totp: true }, { totp: {}, audit: { keepDays: false } }]`

test('fields, config, session values and db.query are typed through the Site interface', () => {
  const tsconfig = readFileSync(join(repository, 'starter/tsconfig.json'))
  const root = writeSite({
    'tsconfig.json': tsconfig,
    'app/config.ts': CONFIG,
    'db/schema.ts': SCHEMA,
    'controls/typed.ts': ACTION,
    'app/jobs/invoice.ts': JOBS,
    'app/bills.ts': MODELS,
    'app/released.ts': RELEASED,
  })
  const { stdout, status } = spawnSync(join(repository, 'node_modules/.bin/tsc'), ['-p', root], {
    encoding: 'utf8',
  })
  expect([stdout, status]).toEqual(['', 0])
})
